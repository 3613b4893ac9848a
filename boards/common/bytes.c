#include "bytes.h"

#include <string.h>

Cursor cursor_over(void *bytes, size_t count) {
  return (Cursor){.at = bytes, .end = (uint8_t *)bytes + count};
}

size_t cursor_left(const Cursor *cursor) {
  return (size_t)(cursor->end - cursor->at);
}

static bool has_room(Cursor *cursor, size_t count) {
  if (count > cursor_left(cursor)) cursor->has_overrun = true;
  return !cursor->has_overrun;
}

void cursor_get_bytes(Cursor *cursor, void *bytes, size_t count) {
  if (!has_room(cursor, count)) return;
  memcpy(bytes, cursor->at, count);
  cursor->at += count;
}

void cursor_put_bytes(Cursor *cursor, const void *bytes, size_t count) {
  if (!has_room(cursor, count)) return;
  memcpy(cursor->at, bytes, count);
  cursor->at += count;
}

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "fields are copied as they lie in memory");

uint32_t cursor_get(Cursor *cursor, size_t width) {
  uint32_t value = 0;
  cursor_get_bytes(cursor, &value, width);
  return value;
}

void cursor_put(Cursor *cursor, uint32_t value, size_t width) {
  cursor_put_bytes(cursor, &value, width);
}

uint32_t word_at(const uint8_t *bytes, size_t offset) {
  uint32_t word;
  memcpy(&word, bytes + offset, sizeof word);
  return word;
}

uint32_t crc32_of(uint32_t crc, const uint8_t *bytes, size_t count) {
  crc = ~crc;
  for (size_t i = 0; i < count; i++) {
    crc ^= bytes[i];
    for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xedb88320u : 0);
  }
  return ~crc;
}
