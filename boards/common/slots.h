// The route image in one of two flash slots. An upload fills the spare slot and writes its header last, so power lost
// at any moment leaves the old image or the new one, whole.
#pragma once

#include "board.h"

typedef struct {
  // The slot in use, or -1.
  int current;
  uint32_t sequence;
  const uint8_t *image;
  uint32_t image_bytes;
  // The upload under way.
  uint32_t upload_bytes;
} Slots;

// Finds the newest whole image.
void slots_open(Slots *slots);

Refusal slots_begin(Slots *slots, uint32_t image_bytes);
Refusal slots_write(Slots *slots, uint32_t offset, const uint8_t *bytes, size_t count);

// The uploaded image, or NULL if it does not have this CRC-32.
const uint8_t *slots_uploaded(const Slots *slots, uint32_t crc);

// Makes the uploaded image the current one.
Refusal slots_commit(Slots *slots, uint32_t crc);
