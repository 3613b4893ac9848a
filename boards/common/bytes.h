// Little-endian fields in a bounded buffer. Running past its end sets a flag instead of touching memory.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct {
  uint8_t *at;
  uint8_t *end;
  bool has_overrun;
} Cursor;

Cursor cursor_over(void *bytes, size_t count);
size_t cursor_left(const Cursor *cursor);
uint32_t cursor_get(Cursor *cursor, size_t width);
void cursor_put(Cursor *cursor, uint32_t value, size_t width);
void cursor_get_bytes(Cursor *cursor, void *bytes, size_t count);
void cursor_put_bytes(Cursor *cursor, const void *bytes, size_t count);

uint32_t word_at(const uint8_t *bytes, size_t offset);

// zlib's CRC-32. Start from 0, or from the CRC of what came before.
uint32_t crc32_of(uint32_t crc, const uint8_t *bytes, size_t count);
