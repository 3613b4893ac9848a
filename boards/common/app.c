#include "app.h"

#include <string.h>

#include "ecu.h"
#include "failsafe.h"
#include "settings.h"

bool app_is_live(const App *app) {
  return !(app->mode & (MODE_TUNNEL_CAN | MODE_LOCK_STEP));
}

bool app_is_steering(const App *app) {
  return app_is_live(app) && app->state != STATE_STANDBY && app->state != STATE_READY;
}

// During an upload there is none, so that the firmware cannot engage.
static Image image_to_run(const App *app) {
  if (app->mode & MODE_TRIAL) return app->trial;
  if (app->slots.upload_bytes > 0 || app->is_image_set_aside) return (Image){0};
  return (Image){app->slots.image, app->slots.image_bytes};
}

// A board that joined at a bit rate of its own guessing would spoil other nodes' frames, even without sending any.
static void configure_drivers(App *app, bool joins_bus) {
  const Image image = image_to_run(app);
  BoardSettings settings = settings_in(image.bytes, image.size);
  if (!joins_bus) settings = (BoardSettings){.receiver_baud = settings.receiver_baud};
  if (memcmp(&settings, &app->settings, sizeof settings) != 0) board_configure(&settings);
  app->settings = settings;
}

bool app_is_on_bus(const App *app) {
  return app->settings.can_bitrate > 0;
}

void app_join_bus(App *app) {
  if (!app_is_on_bus(app) && app_is_live(app) && ecu_call(CALL_IMAGE_STATE, 0, 0) == IMAGE_STATE_GOOD)
    configure_drivers(app, true);
}

void app_restart(App *app) {
  const Image image = image_to_run(app);
  failsafe_arm(NULL);
  configure_drivers(app, false);
  ecu_start(image.bytes, image.size);
  app->meter = (Meter){0};
  app->step.slices = app->step.gnss_count = app->step.received.count = 0;
  app->engage_pin = (Debouncer){0};
  app->ticks = 0;
  app->state = STATE_STANDBY;
  app->is_planner_idle = false;
  app->next_tick_us = board_time_us();
}
