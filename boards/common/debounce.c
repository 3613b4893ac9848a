#include "debounce.h"

// Switching off lets go of the steering, so it is believed sooner.
enum { SAMPLES_ON = 5, SAMPLES_OFF = 3 };

bool debounce(Debouncer *pin, bool sample) {
  const uint32_t needed = sample ? SAMPLES_ON : SAMPLES_OFF, latest = (1u << needed) - 1;
  pin->history = (uint8_t)(pin->history << 1 | sample);
  if (pin->count < needed) pin->count++;
  const bool is_steady = pin->count >= needed && (pin->history & latest) == (sample ? latest : 0);
  if (!is_steady || (pin->is_known && pin->is_on == sample)) return false;
  pin->is_known = true;
  pin->is_on = sample;
  return true;
}
