// Between the STM32 files. hardware.c and emulator.c each provide `chip_start`, and the parts of board.h that the
// emulator has no peripheral for.
#pragma once

#include "board.h"
#include "registers.h"

typedef struct {
  uint32_t core_hz;
  uint32_t apb1_hz;
  uint32_t apb2_hz;
  uint32_t timer_hz;
  bool has_crystal;
} Clocks;

// Starts the clock tree and the pins.
Clocks chip_start(void);
void chip_configure(const BoardSettings *settings);
void chip_feed_watchdog(void);
// Sends what is waiting, without interrupts.
void chip_pump_bus(void);

// board.c
_Noreturn void board_main(void);
void timer_start(uint32_t base, uint32_t divider);
void on_systick(void);

// uart.c
void uart_start_link(uint32_t apb2_hz);
void uart_start_gnss(uint32_t apb1_hz, uint32_t baud);
void uart_pump_link(void);
// Whether a byte has come since the last call.
bool uart_take_news(void);
void on_usart3(void);
void on_usart6(void);

// clock.c
Clocks clock_start(uint32_t crystal_hz, uint32_t wait_states);
void on_crystal_stopped(void);

// supply.c. Waits until the supply is above a level of the detector. From then on, falling below it is a failure.
void supply_await(uint32_t level);
void on_low_supply(void);

// bxcan.c. A controller that has not started stays off the bus, says so, and is tried again.
void bxcan_start(uint32_t apb1_hz, const BoardSettings *settings);
void on_can_tx(void);
void on_can_rx(void);

// watchdog.c
void watchdog_start(void);
void watchdog_allow_erase(bool is_erasing);
