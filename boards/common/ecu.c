#include "ecu.h"

#include <string.h>

#include "failsafe.h"
#include "wasm_export.h"

// The interpreters keep their call frames here. AOT code uses the native stack.
#ifndef ECU_WASM_STACK_BYTES
#define ECU_WASM_STACK_BYTES 8192
#endif

static const struct {
  const char *name;
  uint32_t arguments;
} EXPORTS[CALL_COUNT] = {
    [CALL_START] = {"start", 1},
    [CALL_RECEIVE_GNSS] = {"receiveGnss", 2},
    [CALL_RECEIVE_CAN] = {"receiveCan", 1},
    [CALL_TICK] = {"tick", 1},
    [CALL_PLAN] = {"plan", 0},
    [CALL_STATE] = {"state", 0},
    [CALL_IMAGE_STATE] = {"imageState", 0},
    [CALL_WILL] = {"will", 0},
    [CALL_QP_START] = {"qpStart", 2},
    [CALL_QP_LOAD] = {"qpLoad", 1},
    [CALL_QP_SOLVE] = {"qpSolve", 0},
    [CALL_QP_RESULT] = {"qpResult", 1},
    [CALL_MAILBOX] = {"mailbox", 0},
};

static struct {
  wasm_module_inst_t instance;
  wasm_exec_env_t environment;
  wasm_function_inst_t functions[CALL_COUNT];
  uint8_t *mailbox;
  const uint8_t *image;
  uint32_t image_bytes;
} ecu;

// WAMR has checked that the destination lies in the module's memory.
static void read_image(wasm_exec_env_t environment, uint32_t offset, uint8_t *destination, uint32_t count) {
  (void)environment;
  if (offset > ecu.image_bytes || count > ecu.image_bytes - offset) failsafe_trip("the module read outside the image");
  memcpy(destination, ecu.image + offset, count);
}

static void start_runtime(void) {
  static NativeSymbol imports[] = {{"readImage", (void *)read_image, "(i*~)", NULL}};
  const RuntimeMemory memory = board_runtime_memory();
  RuntimeInitArgs options = {
      .mem_alloc_type = memory.pool ? Alloc_With_Pool : Alloc_With_Allocator,
      .native_module_name = "board",
      .native_symbols = imports,
      .n_native_symbols = 1,
  };
  if (memory.pool) {
    options.mem_alloc_option.pool.heap_buf = memory.pool;
    options.mem_alloc_option.pool.heap_size = memory.pool_bytes;
  } else {
    options.mem_alloc_option.allocator.malloc_func = (void *)memory.allocate;
    options.mem_alloc_option.allocator.free_func = (void *)memory.release;
  }
  if (!wasm_runtime_full_init(&options)) failsafe_trip("WAMR did not start");
}

void ecu_load(void) {
  char error[96];
  uint32_t size;
  uint8_t *bytes = board_module(&size);
  start_runtime();
  wasm_module_t module = wasm_runtime_load(bytes, size, error, sizeof error);
  if (!module) failsafe_trip(error);
  ecu.instance = wasm_runtime_instantiate(module, ECU_WASM_STACK_BYTES, 0, error, sizeof error);
  if (!ecu.instance) failsafe_trip(error);
  ecu.environment = wasm_runtime_create_exec_env(ecu.instance, ECU_WASM_STACK_BYTES);
  if (!ecu.environment) failsafe_trip("no memory for the module's stack");
  for (int call = 0; call < CALL_COUNT; call++) {
    ecu.functions[call] = wasm_runtime_lookup_function(ecu.instance, EXPORTS[call].name);
    if (!ecu.functions[call]) failsafe_trip("the module lacks an export");
  }
  const uint32_t mailbox = ecu_call(CALL_MAILBOX, 0, 0);
  if (!wasm_runtime_validate_app_addr(ecu.instance, mailbox, MAILBOX_BYTES))
    failsafe_trip("the mailbox is out of bounds");
  ecu.mailbox = wasm_runtime_addr_app_to_native(ecu.instance, mailbox);
}

void ecu_start(const uint8_t *image, uint32_t image_bytes) {
  ecu.image = image;
  ecu.image_bytes = image_bytes;
  ecu_call(CALL_START, image_bytes, 0);
}

uint32_t ecu_call(Call call, uint32_t first, uint32_t second) {
  uint32_t cells[] = {first, second};
  if (!wasm_runtime_call_wasm(ecu.environment, ecu.functions[call], EXPORTS[call].arguments, cells)) {
    failsafe_trip(wasm_runtime_get_exception(ecu.instance));
  }
  return cells[0];
}

uint8_t *ecu_mailbox(void) {
  return ecu.mailbox;
}

uint32_t ecu_pool_used(void) {
  mem_alloc_info_t pool = {0};
  wasm_runtime_get_mem_alloc_info(&pool);
  return pool.highmark_size;
}
