// One tick and all that led up to it: how it is run, metered and encoded, in real time and in lock-step alike.
#pragma once

#include "frames.h"

typedef struct {
  uint32_t time_us;
  uint32_t slices;
  uint32_t gnss_count;
  uint32_t gnss_age_us;
  uint8_t gnss[MAILBOX_BYTES];
  Frames received;
  Frames sent;
} Step;

// The worst so far, in instructions.
typedef struct {
  uint32_t tick_max;
  uint32_t slice_max;
  uint32_t replan_max;
  uint32_t replan_so_far;
  uint32_t qp_work;
} Meter;

// Runs one slice of the planner, and sends any span that it publishes if the host is listening. Returns false if there
// was nothing to do.
bool step_plan(Meter *meter, bool is_streaming);

// Hands over the step's input, runs the tick, and fills in `sent`.
void step_tick(Step *step, Meter *meter);

// Copies frames out of the mailbox.
void step_take_frames(Frames *frames, uint32_t count);

void step_encode(const Step *step, Cursor *to);

// Returns whether the receiver's bytes are not in it, but come by the receiver's own port.
bool step_decode(Step *step, Cursor *from);
