// Decides whether there is time for another slice of planning before the next tick.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  // Of late: it is forgotten a little with each tick.
  int32_t slowest_slice_us;
} Pacer;

// Every gap between ticks gets one slice, so that a slow processor still plans.
bool pacer_has_room(const Pacer *pacer, uint32_t slices_so_far, int32_t left_us);

void pacer_note_slice(Pacer *pacer, int32_t took_us);
void pacer_note_tick(Pacer *pacer);
