#pragma once

typedef enum { PORT_A, PORT_B, PORT_C, PORT_D, PORT_E } Port;

typedef struct {
  Port port;
  unsigned number;
} Pin;

// The receiver is on USART3, the link on USART6, and the bus on CAN1.
typedef struct {
  unsigned crystal_hz;
  Pin gnss_rx, link_tx, link_rx, can_rx, can_tx, engage, led;
} Pins;

#include PINS_H
