// 168 MHz from the crystal; or, if that is dead, from the internal oscillator, so that the board can still say so.
#include "chip.h"
#include "failsafe.h"

enum {
  INTERNAL_HZ = 16000000,
  // The PLL takes 2 MHz, makes 336 MHz, and divides that by 2 for the core and by 7 for USB.
  PLL_INPUT_HZ = 2000000,
  PLL_MULTIPLIER = 168,
  PLL_CORE_BY_2 = 0,
  PLL_USB_DIVIDER = 7,
  SOURCE_PLL = 2,
  BUS_BY_2 = 4,
  BUS_BY_4 = 5,
  // At 16 MHz this is about 100 ms; a crystal starts in 2.
  MAX_POLLS = 250000,
};

static bool await(volatile uint32_t *word, uint32_t mask, uint32_t wanted) {
  for (int i = 0; i < MAX_POLLS; i++) {
    if ((*word & mask) == wanted) return true;
  }
  return false;
}

static bool start_pll(uint32_t source_hz, bool is_crystal, uint32_t wait_states) {
  const uint32_t fields =
      RCC_PLLCFGR_PLLM | RCC_PLLCFGR_PLLN | RCC_PLLCFGR_PLLP | RCC_PLLCFGR_PLLSRC | RCC_PLLCFGR_PLLQ;
  RCC_PLLCFGR = (RCC_PLLCFGR & ~fields) | FIELD(RCC_PLLCFGR_PLLM, source_hz / PLL_INPUT_HZ) |
                FIELD(RCC_PLLCFGR_PLLN, PLL_MULTIPLIER) | FIELD(RCC_PLLCFGR_PLLP, PLL_CORE_BY_2) |
                FIELD(RCC_PLLCFGR_PLLSRC, is_crystal) | FIELD(RCC_PLLCFGR_PLLQ, PLL_USB_DIVIDER);
  RCC_CR |= RCC_CR_PLLON;
  if (!await(&RCC_CR, RCC_CR_PLLRDY, RCC_CR_PLLRDY)) return false;

  // The flash and the buses must be slowed before the core speeds up. The regulator starts in the right range.
  FLASH_ACR = FIELD(FLASH_ACR_LATENCY, wait_states) | FLASH_ACR_PRFTEN | FLASH_ACR_ICEN | FLASH_ACR_DCEN;
  if (!await(&FLASH_ACR, FLASH_ACR_LATENCY, wait_states)) return false;
  RCC_CFGR = FIELD(RCC_CFGR_PPRE1, BUS_BY_4) | FIELD(RCC_CFGR_PPRE2, BUS_BY_2);
  RCC_CFGR |= FIELD(RCC_CFGR_SW, SOURCE_PLL);
  return await(&RCC_CFGR, RCC_CFGR_SWS, FIELD(RCC_CFGR_SWS, SOURCE_PLL));
}

// The state after a reset, which a bootloader that jumps here does not restore.
static void use_internal_oscillator(void) {
  RCC_CFGR &= ~RCC_CFGR_SW;
  await(&RCC_CFGR, RCC_CFGR_SWS, 0);
  RCC_CFGR = 0;
  RCC_CR &= ~RCC_CR_PLLON;
  await(&RCC_CR, RCC_CR_PLLRDY, 0);
}

Clocks clock_start(uint32_t crystal_hz, uint32_t wait_states) {
  use_internal_oscillator();
  RCC_CR |= RCC_CR_HSEON;
  const bool has_crystal = await(&RCC_CR, RCC_CR_HSERDY, RCC_CR_HSERDY);
  // With the security system on, a crystal that stops later raises the non-maskable interrupt.
  RCC_CR = has_crystal ? RCC_CR | RCC_CR_CSSON : RCC_CR & ~RCC_CR_HSEON;
  if (start_pll(has_crystal ? crystal_hz : INTERNAL_HZ, has_crystal, wait_states)) {
    return (Clocks){168000000, 42000000, 84000000, 84000000, has_crystal};
  }
  use_internal_oscillator();
  return (Clocks){INTERNAL_HZ, INTERNAL_HZ, INTERNAL_HZ, INTERNAL_HZ, false};
}

// The chip has fallen back on 16 MHz, at which CAN and the link run at a tenth of their rates. The internal oscillator
// brings them back to within 1%, which will do for the last frames.
void on_crystal_stopped(void) {
  use_internal_oscillator();
  if (!start_pll(INTERNAL_HZ, false, FIELD_OF(FLASH_ACR_LATENCY, FLASH_ACR))) failsafe_arm(NULL);
  failsafe_trip("the crystal stopped");
}
