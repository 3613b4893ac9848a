#include "step.h"

#include <string.h>

#include "ecu.h"
#include "link.h"

static void keep_greater(uint32_t *worst, uint32_t value) {
  if (value > *worst) *worst = value;
}

bool step_plan(Meter *meter, bool is_streaming) {
  const uint32_t before = board_instructions();
  const uint32_t flags = ecu_call(CALL_PLAN, 0, 0);
  const uint32_t work = board_instructions() - before;
  keep_greater(&meter->slice_max, work);
  if (flags & SLICE_REPLANNING) meter->replan_so_far += work;
  if (flags & SLICE_ENDED_REPLAN) {
    keep_greater(&meter->replan_max, meter->replan_so_far);
    meter->replan_so_far = 0;
  }
  if ((flags & SLICE_PUBLISHED) && is_streaming) {
    Cursor notice = link_begin(NOTICE_SPAN);
    cursor_put_bytes(&notice, ecu_mailbox(), SPAN_RECORD_BYTES);
    link_send(&notice, false);
  }
  return flags != 0;
}

void step_tick(Step *step, Meter *meter) {
  const uint32_t before = board_instructions();
  if (step->gnss_count > 0) {
    memcpy(ecu_mailbox(), step->gnss, step->gnss_count);
    ecu_call(CALL_RECEIVE_GNSS, step->gnss_count, step->time_us - step->gnss_age_us);
  }
  if (step->received.count > 0) {
    memcpy(ecu_mailbox(), step->received.at, step->received.count * sizeof(CanFrame));
    ecu_call(CALL_RECEIVE_CAN, step->received.count, 0);
  }
  step_take_frames(&step->sent, ecu_call(CALL_TICK, step->time_us, 0));
  keep_greater(&meter->tick_max, board_instructions() - before);
}

void step_take_frames(Frames *frames, uint32_t count) {
  frames->count = count < MAX_FRAMES ? count : MAX_FRAMES;
  memcpy(frames->at, ecu_mailbox(), frames->count * sizeof(CanFrame));
  for (uint32_t i = 0; i < frames->count; i++) {
    if (frames->at[i].length > sizeof frames->at[i].data) frames->at[i].length = sizeof frames->at[i].data;
  }
}

void step_encode(const Step *step, Cursor *to) {
  cursor_put(to, step->time_us, 4);
  cursor_put(to, step->slices, 1);
  cursor_put(to, step->gnss_count, 2);
  cursor_put(to, step->gnss_age_us, 2);
  cursor_put_bytes(to, step->gnss, step->gnss_count);
  frames_encode(&step->received, to);
}

bool step_decode(Step *step, Cursor *from) {
  step->time_us = cursor_get(from, 4);
  step->slices = cursor_get(from, 1);
  const uint32_t gnss_field = cursor_get(from, 2);
  const bool is_on_port = gnss_field & LINK_ON_RECEIVER_PORT;
  step->gnss_count = gnss_field & ~(uint32_t)LINK_ON_RECEIVER_PORT;
  step->gnss_age_us = cursor_get(from, 2);
  if (step->gnss_count > sizeof step->gnss) from->has_overrun = true;
  if (!is_on_port && !from->has_overrun) cursor_get_bytes(from, step->gnss, step->gnss_count);
  step->received.count = 0;
  frames_decode(&step->received, from);
  return is_on_port;
}
