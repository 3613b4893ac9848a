#include "start_count.h"

#include "board.h"

// After power-on the word holds anything, so the count is added to a number that it is unlikely to hold.
enum { NONE_FAILED = 0x57a27000, MOST_FAILED = 3 };

bool start_count_allows_image(void) {
  volatile uint32_t *word = board_retained_word();
  const uint32_t failed = *word - NONE_FAILED <= MOST_FAILED ? *word - NONE_FAILED : 0;
  *word = NONE_FAILED + (failed < MOST_FAILED ? failed + 1 : 0);
  return failed < MOST_FAILED;
}

void start_count_clear(void) {
  *board_retained_word() = NONE_FAILED;
}
