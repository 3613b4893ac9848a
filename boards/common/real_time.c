#include "real_time.h"

#include "ecu.h"
#include "failsafe.h"
#include "link.h"
#include "start_count.h"

enum {
  MAX_SLICES = 255,
  MAX_GNSS_AGE_US = 0xffff,
  PIN_PERIOD_TICKS = 5,
  // A start that lasts this long leaves the host time to begin an upload.
  LASTING_TICKS = 300,
};

static bool is_wanted(const BoardSettings *settings, const CanFrame *frame) {
  for (uint32_t i = 0; i < settings->filter_count; i++) {
    if (((frame->id ^ settings->filters[i].id) & settings->filters[i].mask) == 0) return true;
  }
  return (frame->id & FRAME_FLAG_ERROR) != 0;
}

static void gather_frames(App *app) {
  Frames *frames = &app->step.received;
  CanFrame frame;
  for (int i = 0; i < 4 * MAX_FRAMES && frames->count < MAX_FRAMES - 1 && board_can_receive(&frame); i++) {
    if (app_is_on_bus(app) && is_wanted(&app->settings, &frame)) frames->at[frames->count++] = frame;
  }
  const bool has_changed = debounce(&app->engage_pin, board_engage_pin());
  if (app_is_live(app) && app->engage_pin.is_known && (has_changed || app->ticks % PIN_PERIOD_TICKS == 0)) {
    frames->at[frames->count++] = (CanFrame){FRAME_FLAG_ERROR | FRAME_FLAG_ENGAGE_PIN, 1, {app->engage_pin.is_on}};
  }
}

// Steady while engaged, and nearly so while watching; blinking fast in a handover, slowly when ready, and a blip a
// second in standby.
static bool is_led_on(State state, uint32_t ticks) {
  if (state == STATE_HANDOVER) return ticks % 10 < 5;
  if (state == STATE_WATCHING) return ticks % 100 < 95;
  return state == STATE_ENGAGED || ticks % 100 < (state == STATE_READY ? 50u : 5u);
}

static void send_record(const App *app) {
  Cursor notice = link_begin(NOTICE_RECORD);
  cursor_put(&notice, app->ticks, 2);
  step_encode(&app->step, &notice);
  frames_encode(&app->step.sent, &notice);
  link_send(&notice, false);
}

// Those with the error flag are for the link's record alone.
static void send_on_bus(const Frames *sent) {
  CanFrame frames[MAX_FRAMES];
  size_t count = 0;
  for (uint32_t i = 0; i < sent->count; i++) {
    if (!(sent->at[i].id & FRAME_FLAG_ERROR)) frames[count++] = sent->at[i];
  }
  board_can_send(frames, count);
}

static void arm_failsafe(const App *app) {
  Frames will;
  step_take_frames(&will, ecu_call(CALL_WILL, 0, 0));
  failsafe_arm(app_is_on_bus(app) ? &will : NULL);
}

static void tick(App *app) {
  Step *step = &app->step;
  if (!(app->mode & MODE_TUNNEL_GNSS))
    step->gnss_count = board_gnss_read(step->gnss, sizeof step->gnss, &app->gnss_first_us);
  app_join_bus(app);
  gather_frames(app);
  step->time_us = board_time_us();
  const uint32_t age_us = step->gnss_count > 0 ? step->time_us - app->gnss_first_us : 0;
  step->gnss_age_us = age_us < MAX_GNSS_AGE_US ? age_us : MAX_GNSS_AGE_US;

  step_tick(step, &app->meter);
  if (app_is_on_bus(app)) send_on_bus(&step->sent);
  app->state = (State)ecu_call(CALL_STATE, 0, 0);
  arm_failsafe(app);
  board_alive(app_is_steering(app) ? PACE_STEERING : PACE_RELEASED);
  board_set_led(is_led_on(app->state, app->ticks));
  if (app->mode & MODE_STREAM) send_record(app);

  // After a late tick the next one is a whole period away: the firmware sees the gap, and no burst follows.
  const bool is_late = step->time_us - app->next_tick_us > TIMING_TICK_US / 2;
  app->next_tick_us = (is_late ? step->time_us : app->next_tick_us) + TIMING_TICK_US;
  if (++app->ticks == LASTING_TICKS) start_count_clear();
  app->is_planner_idle = false;
  pacer_note_tick(&app->pacer);
  step->slices = step->gnss_count = step->received.count = 0;
}

static void plan(App *app) {
  const uint32_t start_us = board_time_us();
  app->step.slices++;
  app->is_planner_idle = !step_plan(&app->meter, app->mode & MODE_STREAM);
  pacer_note_slice(&app->pacer, (int32_t)(board_time_us() - start_us));
}

void serve_real_time(App *app) {
  const int32_t left_us = (int32_t)(app->next_tick_us - board_time_us());
  const bool has_room = pacer_has_room(&app->pacer, app->step.slices, left_us);
  if (left_us <= 0) {
    tick(app);
  } else if (!app->is_planner_idle && has_room && app->step.slices < MAX_SLICES) {
    plan(app);
  } else if (link_is_quiet()) {
    board_idle((uint32_t)left_us);
  }
}
