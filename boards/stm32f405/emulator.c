// Stand-ins for what QEMU's STM32F405 lacks: the clock controller, pins, CAN, the watchdog and the flash controller.
// CAN frames reach the emulated board over the link.
#include <string.h>

#include "bytes.h"
#include "chip.h"

// QEMU's timers count nanoseconds, and under `-icount shift=0` an instruction takes one.
enum { TIMER_HZ = 1000000000 };

// The flash can be preloaded but not written. Without a preloaded image, the slots lie in the 64 KiB of SRAM that QEMU
// has and the chip has not, standing in for flash and used for nothing else.
enum { FLASH_SLOTS = 0x08080000, FLASH_SLOT_BYTES = 0x40000, RAM_SLOTS = 0x20020000, RAM_SLOT_BYTES = 0x8000 };

static bool is_preloaded(void) {
  return word_at((const uint8_t *)FLASH_SLOTS, SLOT_MAGIC) == SLOT_MAGIC_VALUE;
}

Clocks chip_start(void) {
  timer_start(TIM2_BASE, 1);
  return (Clocks){.core_hz = 168000000, .apb1_hz = 42000000, .apb2_hz = 84000000, .timer_hz = TIMER_HZ};
}

void chip_configure(const BoardSettings *settings) {
  (void)settings;
}

void chip_feed_watchdog(void) {}

uint32_t board_instructions(void) {
  return TIM_CNT(TIM2_BASE);
}

// Sleeping leaves the host's processor to the bench.
void board_idle(uint32_t timeout_us) {
  (void)timeout_us;
  const uint32_t before = mask_irqs();
  if (!uart_take_news()) __asm__ volatile("wfi");
  unmask_irqs(before);
}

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

size_t board_slot_bytes(void) {
  return is_preloaded() ? FLASH_SLOT_BYTES : RAM_SLOT_BYTES;
}

const uint8_t *board_slot(int slot) {
  return (const uint8_t *)(is_preloaded() ? FLASH_SLOTS : RAM_SLOTS) + (size_t)slot * board_slot_bytes();
}

bool board_slot_erase(int slot) {
  if (is_preloaded()) return false;
  memset((uint8_t *)board_slot(slot), 0xff, RAM_SLOT_BYTES);
  return true;
}

bool board_slot_write(int slot, size_t offset, const uint8_t *bytes, size_t count) {
  if (is_preloaded()) return false;
  memcpy((uint8_t *)board_slot(slot) + offset, bytes, count);
  return true;
}
