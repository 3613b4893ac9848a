// The supply's detector. Out of reset the chip runs on down to 1.7 V, where it misreads and miswrites its flash.
#include "chip.h"
#include "failsafe.h"

// Seven wait states hold for 168 MHz down to 2.1 V. The detector takes some microseconds to settle.
enum { MOST_WAIT_STATES = 7, STEADY_POLLS = 2000 };

void supply_await(uint32_t level) {
  RCC_APB1ENR |= RCC_APB1ENR_PWREN;
  (void)RCC_APB1ENR;
  PWR_CR = (PWR_CR & ~PWR_CR_PLS) | FIELD(PWR_CR_PLS, level) | PWR_CR_PVDE;
  EXTI_RTSR = EXTI_RTSR_TR16;
  EXTI_IMR = EXTI_IMR_MR16;
  for (int steady = 0; steady < STEADY_POLLS; steady = PWR_CSR & PWR_CSR_PVDO ? 0 : steady + 1) {
    if (steady == 0) EXTI_PR = EXTI_PR_PR16;
  }
  CORE_NVIC_ICPR(IRQ_PVD / 32) = 1u << IRQ_PVD;
  enable_irq(IRQ_PVD);
}

void on_low_supply(void) {
  FLASH_ACR |= FIELD(FLASH_ACR_LATENCY, MOST_WAIT_STATES);
  failsafe_trip("the supply fell too low");
}
