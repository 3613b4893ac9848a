#include "app.h"

#include <string.h>

#include "ecu.h"
#include "failsafe.h"
#include "settings.h"

void app_restart(App *app) {
  const Slots *slots = &app->slots;
  const BoardSettings settings = settings_in(slots->image, slots->image_bytes);
  if (memcmp(&settings, &app->settings, sizeof settings) != 0) board_configure(&settings);
  app->settings = settings;
  ecu_start(slots->image, slots->upload_bytes > 0 ? 0 : slots->image_bytes);
  app->meter = (Meter){0};
  app->step.slices = app->step.gnss_count = app->step.received.count = 0;
  failsafe_arm(NULL);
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
