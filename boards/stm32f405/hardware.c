// A real board's pins, and the start of its peripherals.
#include "chip.h"
#include "pins.h"

typedef enum { MODE_INPUT = 0, MODE_OUTPUT = 1, MODE_ALTERNATE = 2 } PinMode;
enum { PULL_UP = 1, SPEED_MEDIUM = 1 };
enum { FUNCTION_USART3 = 7, FUNCTION_USART6 = 8, FUNCTION_CAN1 = 9 };

static Clocks clocks;

static void set_bits(volatile uint32_t *word, unsigned first, unsigned count, uint32_t value) {
  *word = (*word & ~BITS(first, count)) | (value << first);
}

// Every pin is pulled up: an unplugged serial line or bus then idles, and an unplugged switch is off.
static void set_up_pin(Pin pin, PinMode mode, uint32_t function) {
  RCC_AHB1ENR |= 1u << pin.port;
  (void)RCC_AHB1ENR; // A peripheral answers only two cycles after it gets its clock.
  set_bits(pin.number < 8 ? &GPIO_AFRL(pin.port) : &GPIO_AFRH(pin.port), 4 * (pin.number % 8), 4, function);
  set_bits(&GPIO_OSPEEDR(pin.port), 2 * pin.number, 2, SPEED_MEDIUM);
  set_bits(&GPIO_PUPDR(pin.port), 2 * pin.number, 2, PULL_UP);
  set_bits(&GPIO_MODER(pin.port), 2 * pin.number, 2, mode);
}

// The bootloader leaves USB, two serial ports and their pins running.
static void reset_peripherals(void) {
  RCC_AHB1RSTR = UINT32_MAX, RCC_AHB2RSTR = UINT32_MAX, RCC_APB1RSTR = UINT32_MAX, RCC_APB2RSTR = UINT32_MAX;
  RCC_AHB1RSTR = 0, RCC_AHB2RSTR = 0, RCC_APB1RSTR = 0, RCC_APB2RSTR = 0;
}

Clocks chip_start(void) {
  reset_peripherals();
  supply_await(PINS.supply.level);
  clocks = clock_start(PINS.crystal_hz, PINS.supply.wait_states);
  RCC_APB1ENR |= RCC_APB1ENR_TIM5EN | RCC_APB1ENR_USART3EN | RCC_APB1ENR_CAN1EN;
  RCC_APB2ENR |= RCC_APB2ENR_USART6EN;
  set_up_pin(PINS.gnss_rx, MODE_ALTERNATE, FUNCTION_USART3);
  set_up_pin(PINS.link_tx, MODE_ALTERNATE, FUNCTION_USART6);
  set_up_pin(PINS.link_rx, MODE_ALTERNATE, FUNCTION_USART6);
  set_up_pin(PINS.can_rx, MODE_ALTERNATE, FUNCTION_CAN1);
  set_up_pin(PINS.can_tx, MODE_ALTERNATE, FUNCTION_CAN1);
  set_up_pin(PINS.engage, MODE_INPUT, 0);
  set_up_pin(PINS.led, MODE_OUTPUT, 0);
  watchdog_start();
  return clocks;
}

// The internal oscillator is too inexact for CAN, so without its crystal the board stays off the bus.
void chip_configure(const BoardSettings *settings) {
  if (clocks.has_crystal) bxcan_start(clocks.apb1_hz, settings);
}

void chip_pump_bus(void) {
  on_can_tx();
}

// The switch closes to ground.
bool board_engage_pin(void) {
  return !(GPIO_IDR(PINS.engage.port) & (1u << PINS.engage.number));
}

void board_set_led(bool is_on) {
  GPIO_BSRR(PINS.led.port) = 1u << (PINS.led.number + (is_on ? 0 : 16));
}

void board_idle(uint32_t timeout_us) {
  (void)timeout_us;
}

uint32_t board_instructions(void) {
  return 0;
}
