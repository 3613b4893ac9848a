// The Linux board: the bench's `wamr` target, and an ECU in its own right on any small computer.
#include <errno.h>
#include <getopt.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <time.h>
#include <unistd.h>

#include "failsafe.h"
#include "linux.h"
#include "main_loop.h"

static const char USAGE[] =
    "usage: steerline-linux [--flash FILE] [--gnss PORT] [--can INTERFACE | --slcan PORT]\n"
    "                       [--slcan-baud BAUD] [--link PORT]\n"
    "  --flash  keeps the route image, which `steerline upload` sends over the link\n"
    "  PORT     a serial device, or pty:PATH to make a pseudo-terminal for a program on this computer\n";

extern uint8_t ecu_module[], ecu_module_end[];

static int link_port = -1, gnss_port = -1, can_port = -1;
static const CanDriver *can_driver;
static bool has_gnss_waiting;
static uint32_t gnss_first_us;

_Noreturn void die(const char *what, const char *name) {
  fprintf(stderr, "steerline-linux: %s %s%s%s\n", what, name, errno ? ": " : "", errno ? strerror(errno) : "");
  exit(2);
}

static void on_signal(int number) {
  failsafe_trip(number == SIGALRM ? "missed the deadline for a tick" : "stopped by a signal");
}

static uint32_t read_baud(const char *text) {
  char *end;
  const unsigned long baud = strtoul(text, &end, 10);
  errno = 0;
  if (*end != '\0' || baud > UINT32_MAX || !port_has_baud((uint32_t)baud))
    die("--slcan-baud takes a standard rate from 9600 to 3000000, such as 115200, and not", text);
  return (uint32_t)baud;
}

static const char *read_options(int argc, char **argv) {
  static const struct option OPTIONS[] = {
      {"flash", required_argument, NULL, 'f'},
      {"gnss", required_argument, NULL, 'g'},
      {"can", required_argument, NULL, 'c'},
      {"slcan", required_argument, NULL, 's'},
      {"link", required_argument, NULL, 'l'},
      {"slcan-baud", required_argument, NULL, 'b'},
      {0},
  };
  const char *flash_file = NULL, *can_name = NULL;
  int option;
  while ((option = getopt_long(argc, argv, "", OPTIONS, NULL)) != -1 && option != '?') {
    if (option == 'f') flash_file = optarg;
    if (option == 'g') gnss_port = port_open(optarg);
    if (option == 'b') slcan_set_baud(read_baud(optarg));
    if (option == 'l') link_port = port_open(optarg);
    if (option == 'c' || option == 's') {
      can_driver = option == 'c' ? &SOCKETCAN : &SLCAN;
      can_name = optarg;
    }
  }
  if (option == '?' || argc == 1 || optind < argc) {
    fputs(USAGE, stderr);
    exit(2);
  }
  if (can_driver) can_port = can_driver->open(can_name);
  errno = 0;
  return flash_file;
}

int main(int argc, char **argv) {
  static const int FATAL_SIGNALS[] = {SIGALRM, SIGINT, SIGTERM, SIGHUP, SIGSEGV, SIGBUS, SIGABRT};
  flash_open(read_options(argc, argv));
  port_set_baud(link_port, LINK_BAUD);
  signal(SIGPIPE, SIG_IGN);
  for (size_t i = 0; i < sizeof FATAL_SIGNALS / sizeof *FATAL_SIGNALS; i++) signal(FATAL_SIGNALS[i], on_signal);
  main_loop();
}

void board_configure(const BoardSettings *settings) {
  port_set_baud(gnss_port, settings->receiver_baud);
  if (can_driver) can_driver->configure(can_port, settings);
}

uint32_t board_time_us(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (uint32_t)now.tv_sec * 1000000u + (uint32_t)(now.tv_nsec / 1000);
}

// Waking for the receiver's first byte is what gives it an arrival time.
void board_idle(uint32_t timeout_us) {
  struct pollfd ports[] = {{link_port, POLLIN, 0}, {has_gnss_waiting ? -1 : gnss_port, POLLIN, 0}};
  const struct timespec timeout = {.tv_nsec = (long)timeout_us * 1000};
  if (ppoll(ports, 2, &timeout, NULL) > 0 && ports[1].revents) {
    has_gnss_waiting = true;
    gnss_first_us = board_time_us();
  }
}

size_t board_gnss_read(uint8_t *bytes, size_t capacity, uint32_t *first_us) {
  *first_us = has_gnss_waiting ? gnss_first_us : board_time_us();
  has_gnss_waiting = false;
  return port_read(gnss_port, bytes, capacity);
}

size_t board_link_read(uint8_t *bytes, size_t capacity) {
  return port_read(link_port, bytes, capacity);
}

// A message that is cut short fails its CRC, and the one sent in its place begins with a delimiter.
bool board_link_write(const uint8_t *bytes, size_t count) {
  return link_port < 0 || write(link_port, bytes, count) == (ssize_t)count;
}

bool board_can_receive(CanFrame *frame) {
  return can_driver && can_driver->receive(can_port, frame);
}

void board_can_send(const CanFrame *frames, size_t count) {
  if (can_driver) can_driver->send(can_port, frames, count);
}

bool board_engage_pin(void) {
  return false;
}

void board_set_led(bool is_on) {
  (void)is_on;
}

void board_alive(Pace pace) {
  static bool has_deadline;
  if (pace != PACE_STEERING && !has_deadline) return;
  has_deadline = pace == PACE_STEERING;
  const struct itimerval deadline = {.it_value.tv_usec = has_deadline ? DEADLINE_US : 0};
  setitimer(ITIMER_REAL, &deadline, NULL);
}

// Starting again is left to whatever started the program.
_Noreturn void board_reset(const char *why) {
  dprintf(STDERR_FILENO, "steerline-linux: released the actuator: %s\n", why);
  // Closing a port may discard what has not yet left it.
  nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
  _exit(1);
}

uint8_t *board_module(uint32_t *size) {
  *size = (uint32_t)(ecu_module_end - ecu_module);
  return ecu_module;
}

RuntimeMemory board_runtime_memory(void) {
  static uint8_t pool[2 << 20] __attribute__((aligned(8)));
  return (RuntimeMemory){.pool = pool, .pool_bytes = sizeof pool};
}

uint32_t board_instructions(void) {
  return 0;
}

uint32_t board_stack_used(void) {
  return 0;
}
