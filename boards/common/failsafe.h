// What lets go of the steering when the firmware cannot: after a trap, a fault or a missed deadline.
#pragma once

#include "frames.h"

// Keeps the frames that release the actuator, or with NULL forgets them.
void failsafe_arm(const Frames *will);

// Sends those frames.
void failsafe_release(void);

void failsafe_tell_host(const char *why);

// Releases the actuator, tells the host why, and resets the board. It may be called from an interrupt.
_Noreturn void failsafe_trip(const char *why);
