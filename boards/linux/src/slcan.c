// A serial CAN adapter that speaks SLCAN: lines such as "t1002AABB", ended by a carriage return.
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "linux.h"

enum { LINE_CHARS = 32, STANDARD_DIGITS = 3, EXTENDED_DIGITS = 8, MAX_LINES = 12 };
// Most adapters leave the bus without a word, and stay off it. So silence is also a reason to open the channel again.
enum { RECOVERY_PAUSE_US = 100000, SILENCE_US = 1000000 };

static char line[LINE_CHARS];
static size_t line_length;

static uint32_t baud = LINK_BAUD, bitrate;
// When it last passed on a frame or reported bus-off, or was last opened again.
static uint32_t heard_us;
static bool has_heard, is_off_bus;

void slcan_set_baud(uint32_t rate) {
  baud = rate;
}

static int open_adapter(const char *name) {
  const int port = port_open(name);
  port_set_baud(port, baud);
  return port;
}

// Closing the channel drops what the adapter has yet to send, and resets its controller.
static void open_channel(int port) {
  const char code = bitrate == 125000 ? '4' : bitrate == 250000 ? '5' : bitrate == 500000 ? '6' : '8';
  dprintf(port, "\rC\r");
  if (bitrate > 0) dprintf(port, "S%c\rO\r", code);
  heard_us = board_time_us();
  is_off_bus = false;
}

static void configure(int port, const BoardSettings *settings) {
  bitrate = settings->can_bitrate;
  has_heard = false;
  open_channel(port);
}

// As Linux's own driver expects it, such as "sb256256"; or as the CANable's error report, such as "E3000FF00".
static bool is_bus_off_line(size_t length) {
  return (length == 8 && memcmp(line, "sb", 2) == 0) || (length == 9 && memcmp(line, "E3", 2) == 0);
}

static uint32_t hex_at(size_t at, size_t digits) {
  char text[EXTENDED_DIGITS + 1] = {0};
  memcpy(text, line + at, digits);
  return (uint32_t)strtoul(text, NULL, 16);
}

// Anything else, such as an acknowledgement or a remote frame, is passed over. So is a timestamp after the data.
static bool parse(size_t length, CanFrame *frame) {
  const size_t digits = line[0] == 'T' ? EXTENDED_DIGITS : STANDARD_DIGITS;
  if (length < digits + 2 || length > LINE_CHARS || tolower(line[0]) != 't') return false;
  for (size_t i = 1; i < length; i++) {
    if (!isxdigit((unsigned char)line[i])) return false;
  }
  const uint32_t id = hex_at(1, digits);
  *frame = (CanFrame){.id = line[0] == 'T' ? id | FRAME_FLAG_EXTENDED : id, .length = hex_at(1 + digits, 1)};
  if (id >= FRAME_FLAG_ERROR || frame->length > 8 || length < digits + 2 + 2 * frame->length) return false;
  for (size_t i = 0; i < frame->length; i++) frame->data[i] = (uint8_t)hex_at(digits + 2 + 2 * i, 2);
  return true;
}

static bool receive(int port, CanFrame *frame) {
  char letter;
  for (int i = 0; i < 32 * LINE_CHARS && port_read(port, &letter, 1); i++) {
    if (letter != '\r' && letter != '\a') {
      if (line_length < LINE_CHARS) line[line_length] = letter;
      line_length++;
      continue;
    }
    const size_t length = line_length;
    line_length = 0;
    if (is_bus_off_line(length)) {
      *frame = (CanFrame){.id = FRAME_FLAG_ERROR | FRAME_FLAG_BUS_OFF, .length = 8};
      if (is_off_bus) return true;
      is_off_bus = true;
    } else if (is_off_bus || !parse(length, frame)) {
      continue;
    }
    heard_us = board_time_us();
    has_heard = true;
    return true;
  }
  return false;
}

static void send_frames(int port, const CanFrame *frames, size_t count) {
  char text[MAX_LINES * LINE_CHARS];
  int length = 0;
  int waiting = 0;
  if (has_heard && board_time_us() - heard_us > (is_off_bus ? RECOVERY_PAUSE_US : SILENCE_US)) open_channel(port);
  if (is_off_bus) return;
  // What the adapter has not taken in a whole tick is stale. The return ends any line that was cut short.
  if (ioctl(port, TIOCOUTQ, &waiting) == 0 && waiting > 0 && tcflush(port, TCOFLUSH) == 0) text[length++] = '\r';
  for (size_t i = 0; i < count && i < MAX_LINES; i++) {
    const CanFrame *frame = &frames[i];
    if (frame->id & FRAME_FLAG_EXTENDED)
      length += sprintf(text + length, "T%08X", frame->id & (FRAME_FLAG_ERROR - 1));
    else
      length += sprintf(text + length, "t%03X", frame->id & 0x7ff);
    text[length++] = (char)('0' + frame->length);
    for (size_t j = 0; j < frame->length; j++) length += sprintf(text + length, "%02X", frame->data[j]);
    text[length++] = '\r';
  }
  if (write(port, text, (size_t)length) < 0) return;
}

const CanDriver SLCAN = {open_adapter, configure, receive, send_frames};
