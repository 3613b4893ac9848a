// What the hardware and the emulated image share: time, the deadline, and the reset.
#include "chip.h"
#include "failsafe.h"
#include "main_loop.h"

enum { SYSTICK_HZ = 1000, RESET_DELAY_US = 5000 };

static Clocks clocks;
static volatile bool has_deadline;
static volatile uint32_t alive_us;

void timer_start(uint32_t base, uint32_t divider) {
  TIM_PSC(base) = divider - 1;
  TIM_ARR(base) = UINT32_MAX;
  TIM_EGR(base) = TIM_EGR_UG;
  TIM_CR1(base) = TIM_CR1_CEN;
}

_Noreturn void board_main(void) {
  clocks = chip_start();
  timer_start(TIM5_BASE, clocks.timer_hz / 1000000);
  CORE_SYST_RVR = clocks.core_hz / SYSTICK_HZ - 1;
  uart_start_link(clocks.apb2_hz);
  main_loop();
}

void board_configure(const BoardSettings *settings) {
  uart_start_gnss(clocks.apb1_hz, settings->receiver_baud);
  chip_configure(settings);
}

uint32_t board_time_us(void) {
  return TIM_CNT(TIM5_BASE);
}

void board_alive(Pace pace) {
  alive_us = board_time_us();
  has_deadline = pace == PACE_STEERING;
  CORE_SYST_CSR = pace == PACE_LOCK_STEP ? 0 : CORE_SYST_CSR_RUN;
  chip_feed_watchdog();
}

void on_systick(void) {
  if (has_deadline && board_time_us() - alive_us > DEADLINE_US) failsafe_trip("missed the deadline for a tick");
}

_Noreturn void board_reset(const char *why) {
  (void)why;
  mask_irqs();
  // The count bounds the wait if the timer is what has failed.
  const uint32_t start_us = board_time_us();
  for (int i = 0; i < 100000 && board_time_us() - start_us < RESET_DELAY_US; i++) {
    uart_pump_link();
    chip_pump_bus();
  }
  CORE_AIRCR = CORE_AIRCR_RESET;
  for (;;) {
  }
}

volatile uint32_t *board_retained_word(void) {
  static volatile uint32_t word __attribute__((section(".noinit")));
  return &word;
}
