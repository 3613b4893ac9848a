// What the drivers need from the image's header.
#pragma once

#include "board.h"

// Every format that the module reads has these in the same place. Without such an image the bit rate is 0.
BoardSettings settings_in(const uint8_t *image, uint32_t image_bytes);
