// The board's state, which the host's requests and the real-time loop share.
#pragma once

#include "debounce.h"
#include "pacer.h"
#include "slots.h"
#include "step.h"

typedef struct {
  const uint8_t *bytes;
  uint32_t size;
} Image;

typedef struct {
  // MODE_ flags.
  uint32_t mode;
  Slots slots;
  // In the spare slot, which has no header, so that no later start can take it up.
  Image trial;
  // The slots' image is not used, as the board kept resetting with it.
  bool is_image_set_aside;
  // As the drivers have them.
  BoardSettings settings;
  Meter meter;
  uint32_t heard_host_us;
  // In paced lock-step, the count of instructions that the last tick took.
  uint32_t tick_work;

  // In real time, the step being gathered.
  Step step;
  uint32_t gnss_first_us;
  uint32_t next_tick_us;
  uint32_t ticks;
  bool is_planner_idle;
  Pacer pacer;
  Debouncer engage_pin;
  State state;
} App;

// Leaves the bus, and starts the firmware afresh on the image that is to run, if any.
void app_restart(App *app);

// Joins the bus, if the board is live and the firmware has found its image good.
void app_join_bus(App *app);
bool app_is_on_bus(const App *app);

// Whether frames are meant for a real actuator, and whether it is being steered.
bool app_is_live(const App *app);
bool app_is_steering(const App *app);
