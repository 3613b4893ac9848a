#include "pacer.h"

#include "board.h"

enum { LEAST_ROOM_US = 3000, FORGOTTEN_US = 20 };

bool pacer_has_room(const Pacer *pacer, uint32_t slices_so_far, int32_t left_us) {
  return slices_so_far == 0 || (left_us > LEAST_ROOM_US && left_us > pacer->slowest_slice_us);
}

void pacer_note_slice(Pacer *pacer, int32_t took_us) {
  if (took_us > pacer->slowest_slice_us) pacer->slowest_slice_us = took_us < TIMING_TICK_US ? took_us : TIMING_TICK_US;
}

void pacer_note_tick(Pacer *pacer) {
  if (pacer->slowest_slice_us > 0) pacer->slowest_slice_us -= FORGOTTEN_US;
}
