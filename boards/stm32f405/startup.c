#include <string.h>

#include "chip.h"
#include "failsafe.h"

extern uint32_t stack_bottom[], stack_top[];
extern uint8_t data_start[], data_end[], data_source[], bss_start[], bss_end[];

static const uint32_t UNUSED_STACK = 0xa5a5a5a5;

enum { NMI = 2, HARD_FAULT = 3, SYSTICK = 15, FIRST_IRQ = 16, IRQ_COUNT = 82 };

_Noreturn void on_reset(void);

// The module's code traps with an undefined instruction (see aot-compiler/tune.c).
__attribute__((used)) static void report_fault(void) {
  failsafe_trip("the module trapped, or there was a hard fault");
}

// The stack may be what failed, so the report starts on a fresh one.
__attribute__((naked)) static void on_fault(void) {
  __asm__ volatile("ldr r0, =stack_top\n mov sp, r0\n b report_fault");
}

void on_crystal_stopped(void) __attribute__((weak));
void on_low_supply(void) __attribute__((weak));
void on_can_tx(void) __attribute__((weak));
void on_can_rx(void) __attribute__((weak));

// Other faults are left disabled, and so become hard faults. So does an interrupt without a handler.
__attribute__((section(".vectors"), used)) static void (*const VECTORS[FIRST_IRQ + IRQ_COUNT])(void) = {
    (void (*)(void))stack_top,
    on_reset,
    [NMI] = on_crystal_stopped,
    [HARD_FAULT] = on_fault,
    [SYSTICK] = on_systick,
    [FIRST_IRQ + IRQ_PVD] = on_low_supply,
    [FIRST_IRQ + IRQ_CAN1_TX] = on_can_tx,
    [FIRST_IRQ + IRQ_CAN1_RX0] = on_can_rx,
    [FIRST_IRQ + IRQ_USART3] = on_usart3,
    [FIRST_IRQ + IRQ_USART6] = on_usart6,
};

// The ROM's bootloader jumps here without a reset, and leaves its own vector table, timer and interrupts in force.
static void take_over_interrupts(void) {
  mask_irqs();
  CORE_SYST_CSR = 0;
  CORE_ICSR = CORE_ICSR_PENDSTCLR;
  for (int word = 0; 32 * word < IRQ_COUNT; word++) {
    CORE_NVIC_ICER(word) = UINT32_MAX;
    CORE_NVIC_ICPR(word) = UINT32_MAX;
  }
  CORE_VTOR = (uint32_t)VECTORS;
  __asm__ volatile("dsb\n isb" ::: "memory");
  unmask_irqs(0);
}

_Noreturn void on_reset(void) {
  take_over_interrupts();
  CORE_CPACR |= CORE_CPACR_FPU;
  __asm__ volatile("dsb\n isb" ::: "memory");
  memcpy(data_start, data_source, (size_t)(data_end - data_start));
  memset(bss_start, 0, (size_t)(bss_end - bss_start));
  uint32_t *stack_pointer;
  __asm__ volatile("mov %0, sp" : "=r"(stack_pointer));
  for (volatile uint32_t *word = stack_bottom; word < stack_pointer; word++) *word = UNUSED_STACK;
  board_main();
}

uint32_t board_stack_used(void) {
  const uint32_t *word = stack_bottom;
  while (word < stack_top && *word == UNUSED_STACK) word++;
  return (uint32_t)(stack_top - word) * sizeof *word;
}
