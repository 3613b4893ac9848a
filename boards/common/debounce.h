// The engage switch, sampled once a tick. A contact that bounces must not pass for the driver switching off and on.
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct {
  // The latest samples, the newest in the lowest bit, and how many there have been.
  uint8_t history;
  uint8_t count;
  // Until the switch has settled once, its level is not known.
  bool is_known;
  bool is_on;
} Debouncer;

// Returns whether the level has changed, or has just become known.
bool debounce(Debouncer *pin, bool sample);
