// Counts the starts that end in a reset at once, so that an image that traps or hangs cannot keep the host from
// replacing it.
#pragma once

#include <stdbool.h>

// Call once, before the image is used. After three such starts in a row it returns false, and begins the count again.
bool start_count_allows_image(void);

// The start has lasted, or the image has been replaced.
void start_count_clear(void);
