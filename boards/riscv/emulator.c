// The board of `--target riscv-qemu`: the ESP32-C6's instruction set, on QEMU's `virt` machine. That has one serial
// port, which is the link, so the receiver's bytes and CAN frames come that way too.
#include <string.h>

#include "failsafe.h"
#include "main_loop.h"

#define BYTE(address) (*(volatile uint8_t *)(address))
#define WORD(address) (*(volatile uint32_t *)(address))

// A 16550, the interrupt controller, the timer, and the device that resets the machine.
#define UART_DATA BYTE(0x10000000)
#define UART_INTERRUPTS BYTE(0x10000001)
#define UART_FIFO BYTE(0x10000002)
#define UART_STATUS BYTE(0x10000005)
#define PLIC_PRIORITY(source) WORD(0x0c000000 + 4 * (source))
#define PLIC_ENABLE WORD(0x0c002000)
#define PLIC_CLAIM WORD(0x0c200004)
#define TIME ((volatile uint32_t *)0x0200bff8)
#define TIME_COMPARE (*(volatile uint64_t *)0x02004000)
#define FINISHER WORD(0x00100000)

enum { HAS_DATA = 1, CAN_SEND = 0x20, FIFO_OF_14 = 0xc1, UART_SOURCE = 10, COUNTS_PER_US = 10, RESET = 0x7777 };
enum { TIMER_INTERRUPT = 0x80, EXTERNAL_INTERRUPT = 0x800 };
enum { SLOTS_AT = 0x80400000, SLOT_BYTES = 0x40000 };

static const uint32_t UNUSED_STACK = 0xa5a5a5a5;

extern uint32_t stack_bottom[], stack_top[];
extern uint8_t bss_start[], bss_end[];

// The module's code traps with an illegal instruction (see aot-compiler/tune.c).
__attribute__((aligned(4))) static void on_exception(void) {
  failsafe_trip("the module trapped, or the processor faulted");
}

// Interrupts only end a `wfi`: none is ever taken.
__attribute__((used)) static void start(void) {
  memset(bss_start, 0, (size_t)(bss_end - bss_start));
  register uint32_t *stack_pointer __asm__("sp");
  for (volatile uint32_t *word = stack_bottom; word < stack_pointer; word++) *word = UNUSED_STACK;
  __asm__ volatile("csrw mtvec, %0\n csrw mie, %1" ::"r"(on_exception), "r"(TIMER_INTERRUPT | EXTERNAL_INTERRUPT));
  UART_FIFO = FIFO_OF_14;
  UART_INTERRUPTS = HAS_DATA;
  PLIC_PRIORITY(UART_SOURCE) = 1;
  PLIC_ENABLE = 1 << UART_SOURCE;
  main_loop();
}

__attribute__((naked, section(".reset"))) void on_reset(void) {
  __asm__ volatile("la sp, stack_top\n j start");
}

uint32_t board_stack_used(void) {
  const uint32_t *word = stack_bottom;
  while (word < stack_top && *word == UNUSED_STACK) word++;
  return (uint32_t)(stack_top - word) * sizeof *word;
}

// It is exact under `-icount shift=0`.
uint32_t board_instructions(void) {
  uint32_t count;
  __asm__ volatile("csrr %0, minstret" : "=r"(count));
  return count;
}

static uint64_t time_now(void) {
  for (;;) {
    const uint32_t high = TIME[1], low = TIME[0];
    if (TIME[1] == high) return (uint64_t)high << 32 | low;
  }
}

uint32_t board_time_us(void) {
  return (uint32_t)(time_now() / COUNTS_PER_US);
}

// Sleeping leaves the host's processor to the bench.
void board_idle(uint32_t timeout_us) {
  TIME_COMPARE = time_now() + timeout_us * COUNTS_PER_US;
  PLIC_CLAIM = PLIC_CLAIM;
  if (!(UART_STATUS & HAS_DATA)) __asm__ volatile("wfi");
}

size_t board_link_read(uint8_t *bytes, size_t capacity) {
  size_t count = 0;
  while (count < capacity && (UART_STATUS & HAS_DATA)) bytes[count++] = UART_DATA;
  return count;
}

bool board_link_write(const uint8_t *bytes, size_t count) {
  for (size_t i = 0; i < count; i++) {
    while (!(UART_STATUS & CAN_SEND)) {
    }
    UART_DATA = bytes[i];
  }
  return true;
}

_Noreturn void board_reset(const char *why) {
  (void)why;
  for (;;) FINISHER = RESET;
}

size_t board_slot_bytes(void) {
  return SLOT_BYTES;
}

const uint8_t *board_slot(int slot) {
  return (const uint8_t *)SLOTS_AT + slot * SLOT_BYTES;
}

bool board_slot_erase(int slot) {
  memset((uint8_t *)board_slot(slot), 0xff, SLOT_BYTES);
  return true;
}

bool board_slot_write(int slot, size_t offset, const uint8_t *bytes, size_t count) {
  memcpy((uint8_t *)board_slot(slot) + offset, bytes, count);
  return true;
}

volatile uint32_t *board_retained_word(void) {
  return &WORD(SLOTS_AT - 4);
}

size_t board_gnss_read(uint8_t *bytes, size_t capacity, uint32_t *first_us) {
  (void)bytes, (void)capacity, (void)first_us;
  return 0;
}

void board_configure(const BoardSettings *settings) {
  (void)settings;
}

void board_alive(Pace pace) {
  (void)pace;
}
