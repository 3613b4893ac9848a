// The board as an ECU: a tick every 10 ms, and the planner in the time between.
#pragma once

#include "app.h"

// Does whichever is due of a tick, a slice and a rest.
void serve_real_time(App *app);
