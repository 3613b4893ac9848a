// What the board does for the host.
#pragma once

#include "app.h"

void serve_request(App *app, Cursor *request);
