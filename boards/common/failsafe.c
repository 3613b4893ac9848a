#include "failsafe.h"

#include <stdatomic.h>
#include <string.h>

#include "link.h"

// An interrupt may come while one is being written, so it is the other that is in force.
static Frames wills[2];
static const Frames *volatile armed;

void failsafe_arm(const Frames *will) {
  Frames *spare = &wills[armed == &wills[0]];
  if (will) {
    spare->count = will->count;
    memcpy(spare->at, will->at, will->count * sizeof *will->at);
  }
  atomic_signal_fence(memory_order_release);
  armed = will ? spare : NULL;
}

void failsafe_release(void) {
  const Frames *will = armed;
  if (will) board_can_send(will->at, will->count);
}

void failsafe_tell_host(const char *why) {
  Cursor notice = link_begin(NOTICE_FATAL);
  cursor_put_bytes(&notice, why, strlen(why));
  link_send(&notice, false);
}

_Noreturn void failsafe_trip(const char *why) {
  failsafe_release();
  failsafe_tell_host(why);
  board_reset(why);
}
