#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include "failsafe.h"
#include "linux.h"

static const struct {
  uint32_t baud;
  speed_t code;
} SPEEDS[] = {
    {9600, B9600},       {19200, B19200},     {38400, B38400},     {57600, B57600},
    {115200, B115200},   {230400, B230400},   {460800, B460800},   {921600, B921600},
    {1000000, B1000000}, {2000000, B2000000}, {3000000, B3000000},
};

bool port_has_baud(uint32_t baud) {
  for (size_t i = 0; i < sizeof SPEEDS / sizeof *SPEEDS; i++) {
    if (SPEEDS[i].baud == baud) return true;
  }
  return false;
}

// A pipe or a socket has no such settings, and needs none.
void port_set_baud(int port, uint32_t baud) {
  struct termios settings;
  if (tcgetattr(port, &settings) != 0) return;
  cfmakeraw(&settings);
  settings.c_cflag |= CLOCAL | CREAD;
  for (size_t i = 0; i < sizeof SPEEDS / sizeof *SPEEDS; i++) {
    if (SPEEDS[i].baud == baud) cfsetspeed(&settings, SPEEDS[i].code);
  }
  tcsetattr(port, TCSANOW, &settings);
}

static int open_existing(const char *name) {
  const int port = strncmp(name, "fd:", 3) == 0 ? atoi(name + 3) : open(name, O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (port < 0 || fcntl(port, F_SETFL, O_NONBLOCK) != 0) die("cannot open", name);
  return port;
}

static int create_terminal(const char *path) {
  const int port = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (port < 0 || grantpt(port) != 0 || unlockpt(port) != 0) die("cannot make a pseudo-terminal for", path);
  // Holding the far end open keeps the terminal alive from one host to the next.
  port_set_baud(open_existing(ptsname(port)), LINK_BAUD);
  struct stat existing;
  if (lstat(path, &existing) == 0 && S_ISLNK(existing.st_mode)) unlink(path);
  if (symlink(ptsname(port), path) != 0) die("cannot create", path);
  return port;
}

int port_open(const char *name) {
  return strncmp(name, "pty:", 4) == 0 ? create_terminal(name + 4) : open_existing(name);
}

size_t port_read(int port, void *bytes, size_t capacity) {
  if (port < 0 || capacity == 0) return 0;
  const ssize_t count = read(port, bytes, capacity);
  if (count > 0) return (size_t)count;
  if (count == 0 || (errno != EAGAIN && errno != EINTR)) failsafe_trip("a port was closed or unplugged");
  return 0;
}
