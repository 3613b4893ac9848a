#include "main_loop.h"

#include "ecu.h"
#include "failsafe.h"
#include "link.h"
#include "real_time.h"
#include "requests.h"
#include "start_count.h"

// Lock-step may pause for as long as the host likes, unless it keeps the board from its own image.
static bool has_lost_host(const App *app) {
  const bool may_pause = (app->mode & MODE_LOCK_STEP) && !(app->mode & MODE_TRIAL);
  return !may_pause && board_time_us() - app->heard_host_us >= LINK_PATIENCE_MS * 1000u;
}

// A host that has gone must not leave the board on simulated input, on a trial, or half way through an upload.
static void forget_host(App *app) {
  const bool must_restart =
      (app->mode & (MODE_TUNNEL_CAN | MODE_TUNNEL_GNSS | MODE_TRIAL)) || app->slots.upload_bytes > 0;
  app->mode = 0;
  app->slots.upload_bytes = 0;
  if (!must_restart) return;
  failsafe_release();
  // Restarting leaves the bus, so the release must have gone by then.
  for (const uint32_t start_us = board_time_us(); board_time_us() - start_us < TIMING_TICK_US;) board_idle(1000);
  app_restart(app);
}

_Noreturn void main_loop(void) {
  static App the_app;
  App *app = &the_app;
  slots_open(&app->slots);
  app->is_image_set_aside = !start_count_allows_image() && app->slots.image_bytes > 0;
  ecu_load();
  app_restart(app);
  for (;;) {
    Cursor request;
    if (link_receive(&request)) {
      serve_request(app, &request);
      app->heard_host_us = board_time_us();
    }
    if (has_lost_host(app)) forget_host(app);
    if (app->mode & MODE_LOCK_STEP) {
      board_alive(PACE_LOCK_STEP);
      if (link_is_quiet()) board_idle(TIMING_TICK_US);
    } else {
      serve_real_time(app);
    }
  }
}
