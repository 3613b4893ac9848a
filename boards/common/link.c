#include "link.h"

#include "board.h"

enum { END = 0xc0, ESCAPE = 0xdb, ESCAPED_END = 0xdc, ESCAPED_ESCAPE = 0xdd, CRC_BYTES = 4 };

// A full line empties in 50 ms. One that takes longer has nobody at its other end.
enum { PATIENCE_US = 80000 };

static struct {
  uint8_t raw[64];
  size_t raw_count;
  size_t raw_used;
  uint8_t message[LINK_MAX_BYTES];
  size_t length;
  bool is_escaped;
} in;

static uint8_t out[LINK_MAX_BYTES];
static uint8_t framed[2 * LINK_MAX_BYTES + 2];

static bool finish(Cursor *message) {
  const size_t length = in.length;
  in.length = 0;
  if (length <= CRC_BYTES || length > sizeof in.message) return false;
  *message = cursor_over(in.message, length - CRC_BYTES);
  return crc32_of(0, in.message, length - CRC_BYTES) == word_at(in.message, length - CRC_BYTES);
}

static void take(uint8_t byte) {
  if (byte != ESCAPE) {
    if (in.is_escaped) byte = byte == ESCAPED_END ? END : ESCAPE;
    if (in.length < sizeof in.message) in.message[in.length] = byte;
    if (in.length <= sizeof in.message) in.length++;
  }
  in.is_escaped = byte == ESCAPE && !in.is_escaped;
}

bool link_receive(Cursor *message) {
  if (in.raw_used == in.raw_count) {
    in.raw_count = board_link_read(in.raw, sizeof in.raw);
    in.raw_used = 0;
  }
  while (in.raw_used < in.raw_count) {
    const uint8_t byte = in.raw[in.raw_used++];
    if (byte != END) {
      take(byte);
      continue;
    }
    in.is_escaped = false;
    if (finish(message)) return true;
  }
  return false;
}

bool link_is_quiet(void) {
  return in.raw_count == 0;
}

Cursor link_begin(uint8_t kind) {
  Cursor message = cursor_over(out, sizeof out);
  cursor_put(&message, kind, 1);
  return message;
}

void link_send(Cursor *message, bool must_arrive) {
  cursor_put(message, crc32_of(0, out, (size_t)(message->at - out)), CRC_BYTES);
  size_t count = 0;
  framed[count++] = END;
  for (const uint8_t *byte = out; byte < message->at; byte++) {
    if (*byte == END || *byte == ESCAPE) framed[count++] = ESCAPE;
    framed[count++] = *byte == END ? ESCAPED_END : *byte == ESCAPE ? ESCAPED_ESCAPE : *byte;
  }
  framed[count++] = END;
  const uint32_t start_us = board_time_us();
  while (!board_link_write(framed, count) && must_arrive && board_time_us() - start_us < PATIENCE_US) {
  }
}
