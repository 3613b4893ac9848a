#include "app.h"

#include <string.h>

#include "ecu.h"
#include "link.h"

static App the_app;

// With no image, the board listens to nothing and reports at the usual rate.
static BoardSettings settings_in(const uint8_t *image, uint32_t image_bytes) {
  BoardSettings settings = {.can_bitrate = 500000, .receiver_baud = 115200};
  if (image_bytes < HEADER_BYTES || word_at(image, HEADER_VERSION) != IMAGE_VERSION) return settings;
  const uint32_t at = word_at(image, HEADER_FILTERS_AT);
  const uint32_t count = word_at(image, HEADER_FILTER_COUNT);
  if (count > IMAGE_MAX_FILTERS || at > image_bytes || count * sizeof(CanFilter) > image_bytes - at) return settings;
  settings.can_bitrate = word_at(image, HEADER_CAN_BITRATE);
  settings.receiver_baud = word_at(image, HEADER_RECEIVER_BAUD);
  settings.filter_count = count;
  memcpy(settings.filters, image + at, count * sizeof(CanFilter));
  return settings;
}

void app_restart(App *app) {
  const Slots *slots = &app->slots;
  const BoardSettings settings = settings_in(slots->image, slots->image_bytes);
  if (memcmp(&settings, &app->settings, sizeof settings) != 0) board_configure(&settings);
  app->settings = settings;
  ecu_start(slots->image, slots->upload_bytes > 0 ? 0 : slots->image_bytes);
  app->meter = (Meter){0};
  app->step.slices = app->step.gnss_count = app->step.received.count = 0;
  app->will.count = 0;
  app->ticks = 0;
  app->state = STATE_STANDBY;
  app->is_planner_idle = false;
  app->next_tick_us = board_time_us();
}

bool app_is_live(const App *app) {
  return !(app->mode & (MODE_TUNNEL_CAN | MODE_LOCK_STEP));
}

bool app_is_steering(const App *app) {
  return app_is_live(app) && app->state != STATE_STANDBY && app->state != STATE_READY;
}

_Noreturn void app_fail(const char *why) {
  if (app_is_live(&the_app)) board_can_send(the_app.will.at, the_app.will.count);
  Cursor notice = link_begin(NOTICE_FATAL);
  cursor_put_bytes(&notice, why, strlen(why));
  link_send(&notice, false);
  board_reset(why);
}

// A host that has gone must not leave the board on simulated input, or half way through an upload.
static void forget_silent_host(App *app) {
  if (board_time_us() - app->heard_host_us < LINK_PATIENCE_MS * 1000u) return;
  const bool must_restart = (app->mode & (MODE_TUNNEL_CAN | MODE_TUNNEL_GNSS)) || app->slots.upload_bytes > 0;
  if (must_restart && app_is_live(app)) board_can_send(app->will.at, app->will.count);
  app->mode = 0;
  app->slots.upload_bytes = 0;
  if (must_restart) app_restart(app);
}

_Noreturn void app_run(void) {
  App *app = &the_app;
  slots_open(&app->slots);
  ecu_load();
  app_restart(app);
  for (;;) {
    Cursor request;
    if (link_receive(&request)) {
      serve_request(app, &request);
      app->heard_host_us = board_time_us();
    }
    if (app->mode & MODE_LOCK_STEP) {
      board_alive(PACE_LOCK_STEP);
      if (link_is_quiet()) board_idle(TIMING_TICK_US);
    } else {
      forget_silent_host(app);
      serve_real_time(app);
    }
  }
}
