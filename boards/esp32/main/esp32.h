// Between the ESP32's files.
#pragma once

#include "board.h"

// These pins are free on the usual development boards of both chips. The console stays on UART0.
enum {
  PIN_GNSS_RX = 16,
  PIN_LINK_TX = 17,
  PIN_LINK_RX = 18,
  PIN_CAN_TX = 5,
  PIN_CAN_RX = 4,
  PIN_ENGAGE = 21,
  PIN_LED = 2
};

void uarts_start(void);
void uarts_set_receiver_baud(uint32_t baud);
void can_start(uint32_t bitrate);
void partition_open(void);
