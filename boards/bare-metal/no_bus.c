// For the emulators, which have no CAN controller and no pins. Frames reach them over the link.
#include "board.h"

bool board_can_receive(CanFrame *frame) {
  (void)frame;
  return false;
}

void board_can_send(const CanFrame *frames, size_t count) {
  (void)frames, (void)count;
}

bool board_engage_pin(void) {
  return false;
}

void board_set_led(bool is_on) {
  (void)is_on;
}
