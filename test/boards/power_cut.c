// Runs boards/common/slots.c on a model of NOR flash, and cuts the power at every step of an upload in turn. A step
// that is cut leaves its bits half changed. Prints how many cuts booted the old image and how many the new.
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bytes.h"
#include "slots.h"

enum { SLOT_BYTES = 1024, ERASE_STEPS = 40, IMAGE_BYTES = 600, CHUNK_BYTES = 256, ROUNDS = 40 };

static uint8_t flash[2][SLOT_BYTES];
static int steps_left = -1;
static jmp_buf power_lost;

const uint8_t *board_slot(int slot) {
  return flash[slot];
}

size_t board_slot_bytes(void) {
  return SLOT_BYTES;
}

void board_alive(Pace pace) {
  (void)pace;
}

// Erasing raises bits all over the slot, a few at first.
bool board_slot_erase(int slot) {
  for (int step = 0; step < ERASE_STEPS; step++) {
    if (steps_left-- == 0) longjmp(power_lost, 1);
    flash[slot][rand() % (step % 2 ? SLOT_BYTES : 4)] |= (uint8_t)(1 << rand() % 8);
  }
  memset(flash[slot], 0xff, SLOT_BYTES);
  return true;
}

bool board_slot_write(int slot, size_t offset, const uint8_t *bytes, size_t count) {
  for (size_t i = 0; i < count; i++) {
    const bool is_cut = steps_left-- == 0;
    flash[slot][offset + i] &= bytes[i] | (is_cut ? (uint8_t)rand() : 0);
    if (is_cut) longjmp(power_lost, 1);
  }
  return true;
}

static void upload(const uint8_t *image) {
  Slots slots;
  slots_open(&slots);
  bool is_done = slots_begin(&slots, IMAGE_BYTES) == REFUSAL_NONE;
  for (uint32_t at = 0; at < IMAGE_BYTES; at += CHUNK_BYTES) {
    const size_t count = IMAGE_BYTES - at < CHUNK_BYTES ? IMAGE_BYTES - at : CHUNK_BYTES;
    is_done &= slots_write(&slots, at, image + at, count) == REFUSAL_NONE;
  }
  const uint32_t crc = crc32_of(0, image, IMAGE_BYTES);
  if (!is_done || !slots_uploaded(&slots, crc) || slots_commit(&slots, crc) != REFUSAL_NONE) exit(2);
}

static bool boots(const uint8_t *image) {
  Slots slots;
  slots_open(&slots);
  return slots.image_bytes == IMAGE_BYTES && memcmp(slots.image, image, IMAGE_BYTES) == 0;
}

static bool upload_is_cut(const uint8_t *image, int step) {
  steps_left = step;
  if (setjmp(power_lost)) return true;
  upload(image);
  return false;
}

int main(void) {
  static uint8_t images[ROUNDS + 1][IMAGE_BYTES], before[2][SLOT_BYTES];
  int old = 0, new = 0;
  for (size_t i = 0; i < sizeof images; i++) ((uint8_t *)images)[i] = (uint8_t)rand();
  upload(images[0]);
  for (int round = 1; round <= ROUNDS; round++) {
    memcpy(before, flash, sizeof flash);
    for (int step = 0; upload_is_cut(images[round], step); step++) {
      if (boots(images[round - 1]))
        old++;
      else if (boots(images[round]))
        new ++;
      else
        return printf("round %d, step %d: neither image boots\n", round, step), 1;
      memcpy(flash, before, sizeof flash);
    }
    if (!boots(images[round])) return printf("round %d: the new image does not boot\n", round), 1;
  }
  printf("%d old, %d new\n", old, new);
  return 0;
}
