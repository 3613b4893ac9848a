#include "main_loop.h"

#include "ecu.h"
#include "failsafe.h"
#include "link.h"
#include "real_time.h"
#include "requests.h"

// A host that has gone must not leave the board on simulated input, or half way through an upload.
static void forget_silent_host(App *app) {
  if (board_time_us() - app->heard_host_us < LINK_PATIENCE_MS * 1000u) return;
  const bool must_restart = (app->mode & (MODE_TUNNEL_CAN | MODE_TUNNEL_GNSS)) || app->slots.upload_bytes > 0;
  if (must_restart) failsafe_release();
  app->mode = 0;
  app->slots.upload_bytes = 0;
  if (must_restart) app_restart(app);
}

_Noreturn void main_loop(void) {
  static App the_app;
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
