// Stand-ins for what QEMU's STM32F405 lacks: the clock controller, the watchdog and the flash controller.
#include <string.h>

#include "bytes.h"
#include "chip.h"

// QEMU's timers count nanoseconds, and under `-icount shift=0` an instruction takes one.
enum { TIMER_HZ = 1000000000 };

// The flash can be preloaded but not written. Without a preloaded image, the slots lie in 64 KiB of RAM that is used
// for nothing else: the chip's CCM, or in a QEMU that lacks it, what that has in its place above the SRAM.
enum { FLASH_SLOTS = 0x08080000, FLASH_SLOT_BYTES = 0x40000, RAM_SLOT_BYTES = 0x8000 };
enum { CCM = 0x10000000, ABOVE_SRAM = 0x20020000 };

static uint32_t ram_slots;

// Returns from the fault to the next instruction, with r0 cleared.
__attribute__((naked)) static void on_missing_memory(void) {
  __asm__ volatile("movs r0, #0\n str r0, [sp]\n ldr r0, [sp, #24]\n adds r0, #2\n str r0, [sp, #24]\n bx lr");
}

static bool has_memory_at(uint32_t address) {
  __attribute__((aligned(512))) static void (*const PROBING[])(void) = {[3] = on_missing_memory};
  const uint32_t vectors = CORE_VTOR;
  CORE_VTOR = (uint32_t)PROBING;
  register uint32_t found __asm__("r0") = address;
  __asm__ volatile("dsb\n ldr.n r1, [r0]" : "+r"(found)::"r1", "memory");
  const bool is_there = found != 0;
  CORE_VTOR = vectors;
  return is_there;
}

static bool is_preloaded(void) {
  return word_at((const uint8_t *)FLASH_SLOTS, SLOT_MAGIC) == SLOT_MAGIC_VALUE;
}

Clocks chip_start(void) {
  ram_slots = has_memory_at(CCM) ? CCM : ABOVE_SRAM;
  timer_start(TIM2_BASE, 1);
  return (Clocks){.core_hz = 168000000, .apb1_hz = 42000000, .apb2_hz = 84000000, .timer_hz = TIMER_HZ};
}

void chip_configure(const BoardSettings *settings) {
  (void)settings;
}

void chip_feed_watchdog(void) {}

void chip_pump_bus(void) {}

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

size_t board_slot_bytes(void) {
  return is_preloaded() ? FLASH_SLOT_BYTES : RAM_SLOT_BYTES;
}

const uint8_t *board_slot(int slot) {
  return (const uint8_t *)(is_preloaded() ? FLASH_SLOTS : ram_slots) + (size_t)slot * board_slot_bytes();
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
