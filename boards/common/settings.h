// What the drivers need from the image's header.
#pragma once

#include "board.h"

// Every format that the module reads has these in the same place.
BoardSettings settings_in(const uint8_t *image, uint32_t image_bytes);
