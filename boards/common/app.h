// The board's state, which the host's requests and the real-time loop share.
#pragma once

#include "slots.h"
#include "step.h"

typedef struct {
  // MODE_ flags.
  uint32_t mode;
  Slots slots;
  BoardSettings settings;
  Meter meter;
  uint32_t heard_host_us;

  // In real time, the step being gathered.
  Step step;
  uint32_t gnss_first_us;
  uint32_t next_tick_us;
  uint32_t ticks;
  bool is_planner_idle;
  State state;
} App;

// Starts the firmware afresh on the current image; or, during an upload, on none, so that it cannot engage.
void app_restart(App *app);

// Whether frames go to a real actuator, and whether it is being steered.
bool app_is_live(const App *app);
bool app_is_steering(const App *app);
