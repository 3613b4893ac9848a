#pragma once

typedef enum { PORT_A, PORT_B, PORT_C, PORT_D, PORT_E } Port;

typedef struct {
  Port port;
  unsigned number;
} Pin;

// A level of the supply's detector, and what holds for the flash at 168 MHz down to that level.
typedef struct {
  unsigned level, wait_states, write_bytes;
} Supply;

// The detector trips at about 2.84 V, which keeps the chip above the 2.7 V that its fastest settings need.
#define SUPPLY_OF_3V3 {.level = 5, .wait_states = 5, .write_bytes = 4}
// A board that runs on 2.95 V might never reach that level. The next trips at about 2.66 V.
#define SUPPLY_OF_3V {.level = 4, .wait_states = 6, .write_bytes = 2}

// The receiver is on USART3, the link on USART6, and the bus on CAN1.
typedef struct {
  unsigned crystal_hz;
  Supply supply;
  Pin gnss_rx, link_tx, link_rx, can_rx, can_tx, engage, led;
} Pins;

#include PINS_H
