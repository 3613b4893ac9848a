// The independent watchdog, behind the deadline in board.c: it runs on its own oscillator, of 17 to 47 kHz.
#include "chip.h"

enum { KEY_FEED = 0xaaaa, KEY_UNLOCK = 0x5555, KEY_START = 0xcccc, MAX_POLLS = 1000000 };

// Divided by 64, the nominal 32 kHz makes a count of 2 ms. Erasing a sector stops the processor for up to 2.6 s.
enum { DIVIDE_BY_64 = 4, USUAL_COUNTS = 100, ERASE_COUNTS = 2500 };

static void set_timeout(uint32_t counts) {
  IWDG_KR = KEY_UNLOCK;
  IWDG_PR = DIVIDE_BY_64;
  IWDG_RLR = counts;
  for (int i = 0; i < MAX_POLLS && IWDG_SR != 0; i++) {
  }
  chip_feed_watchdog();
}

void watchdog_start(void) {
  IWDG_KR = KEY_START;
  set_timeout(USUAL_COUNTS);
}

void watchdog_allow_erase(bool is_erasing) {
  set_timeout(is_erasing ? ERASE_COUNTS : USUAL_COUNTS);
}

void chip_feed_watchdog(void) {
  IWDG_KR = KEY_FEED;
}
