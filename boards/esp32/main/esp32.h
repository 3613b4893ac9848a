// Between the ESP32's files.
#pragma once

#include "board.h"
#include "sdkconfig.h"

// None of these pins serves the flash or PSRAM of any module. The console stays on UART0.
#if CONFIG_IDF_TARGET_ESP32
enum { PIN_GNSS_RX = 25, PIN_LINK_TX = 26, PIN_LED = 2 };
#else
// The S3 boards' own LED takes a serial protocol, and is on GPIO38 or 48 by revision. This pin is for a plain one.
enum { PIN_GNSS_RX = 16, PIN_LINK_TX = 17, PIN_LED = 6 };
#endif
enum { PIN_LINK_RX = 18, PIN_CAN_TX = 5, PIN_CAN_RX = 4, PIN_ENGAGE = 21 };

// Repeats the message on the console and the link, as a reset would not help.
_Noreturn void stop_with(const char *why);

void memory_reserve(const uint8_t *wasm, uint32_t wasm_bytes);
void deadline_start(void);
void partition_open(void);

// It does nothing the second time.
void uarts_start(void);
void uarts_set_receiver_baud(uint32_t baud);

void can_open(void);
void can_set_bitrate(uint32_t bitrate);
// Keeps the bus for the calling task. Any other stops for good at its next use of it.
void can_seize(void);
