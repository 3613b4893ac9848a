#include "slots.h"

#include "bytes.h"

enum { CRC_STRIDE = 4096 };

static uint32_t image_crc(int slot, uint32_t count) {
  const uint8_t *image = board_slot(slot) + SLOT_HEADER_BYTES;
  uint32_t crc = 0;
  for (uint32_t at = 0; at < count; at += CRC_STRIDE) {
    crc = crc32_of(crc, image + at, count - at < CRC_STRIDE ? count - at : CRC_STRIDE);
    board_alive(PACE_RELEASED);
  }
  return crc;
}

static bool fits(uint32_t image_bytes) {
  return image_bytes <= IMAGE_MAX_BYTES && image_bytes <= board_slot_bytes() - SLOT_HEADER_BYTES;
}

// The CRC covers the sequence number, so that a half-erased header cannot pass for a newer one.
static bool is_whole(int slot) {
  const uint8_t *header = board_slot(slot);
  const uint32_t length = word_at(header, SLOT_LENGTH);
  return word_at(header, SLOT_MAGIC) == SLOT_MAGIC_VALUE && fits(length) &&
         word_at(header, SLOT_CRC) == (image_crc(slot, length) ^ word_at(header, SLOT_SEQUENCE));
}

static int spare(const Slots *slots) {
  return slots->current == 0 ? 1 : 0;
}

void slots_open(Slots *slots) {
  *slots = (Slots){.current = -1};
  for (int slot = 0; slot < 2; slot++) {
    const uint8_t *header = board_slot(slot);
    const uint32_t sequence = word_at(header, SLOT_SEQUENCE);
    if ((slots->current < 0 || sequence > slots->sequence) && is_whole(slot)) {
      *slots = (Slots){slot, sequence, header + SLOT_HEADER_BYTES, word_at(header, SLOT_LENGTH), 0};
    }
  }
}

Refusal slots_begin(Slots *slots, uint32_t image_bytes) {
  slots->upload_bytes = 0;
  if (image_bytes == 0 || image_bytes % 4 != 0) return REFUSAL_MALFORMED;
  if (!fits(image_bytes)) return REFUSAL_TOO_LARGE;
  if (!board_slot_erase(spare(slots))) return REFUSAL_FLASH_FAILED;
  slots->upload_bytes = image_bytes;
  return REFUSAL_NONE;
}

Refusal slots_write(Slots *slots, uint32_t offset, const uint8_t *bytes, size_t count) {
  if (offset > slots->upload_bytes || count > slots->upload_bytes - offset || (offset | count) % 4 != 0) {
    return REFUSAL_MALFORMED;
  }
  return board_slot_write(spare(slots), SLOT_HEADER_BYTES + offset, bytes, count) ? REFUSAL_NONE : REFUSAL_FLASH_FAILED;
}

const uint8_t *slots_uploaded(const Slots *slots, uint32_t crc) {
  const bool is_intact = slots->upload_bytes > 0 && image_crc(spare(slots), slots->upload_bytes) == crc;
  return is_intact ? board_slot(spare(slots)) + SLOT_HEADER_BYTES : NULL;
}

Refusal slots_commit(Slots *slots, uint32_t crc) {
  const int slot = spare(slots);
  uint32_t header[SLOT_HEADER_BYTES / 4];
  header[SLOT_SEQUENCE / 4] = slots->sequence + 1;
  header[SLOT_LENGTH / 4] = slots->upload_bytes;
  header[SLOT_CRC / 4] = crc ^ (slots->sequence + 1);
  header[SLOT_MAGIC / 4] = SLOT_MAGIC_VALUE;
  board_slot_write(slot, 0, (const uint8_t *)header, sizeof header);
  slots_open(slots);
  return slots->current == slot ? REFUSAL_NONE : REFUSAL_FLASH_FAILED;
}
