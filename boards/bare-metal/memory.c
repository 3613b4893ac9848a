// The module where the linker put it, and a static pool for WAMR.
#include "board.h"

// Enough for AOT code, whose need grows with the number of functions.
#ifndef POOL_BYTES
#define POOL_BYTES (24 * 1024)
#endif

extern uint8_t ecu_module[], ecu_module_end[];

uint8_t *board_module(uint32_t *size) {
  *size = (uint32_t)(ecu_module_end - ecu_module);
  return ecu_module;
}

RuntimeMemory board_runtime_memory(void) {
  static uint8_t pool[POOL_BYTES] __attribute__((aligned(8)));
  return (RuntimeMemory){.pool = pool, .pool_bytes = sizeof pool};
}
