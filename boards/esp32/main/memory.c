// The classic ESP32's heap is four blocks, of which only two can hold the module or its page. So those two are taken
// first, and WAMR's own memory is then taken piece by piece from whatever is left. What does not fit goes to PSRAM.
#include <string.h>

#include "esp32.h"
#include "esp_heap_caps.h"

// The CAN driver is installed last, and can use only the chip's own memory.
enum { PAGE_BYTES = 65536, ALIGNMENT = 8, DRIVER_BYTES = 4096, INTERNAL = MALLOC_CAP_INTERNAL | MALLOC_CAP_8BIT };

static uint8_t *module, *page;
static uint32_t module_bytes;

static void *take(size_t size) {
  const bool has_room = heap_caps_get_free_size(INTERNAL) >= size + DRIVER_BYTES;
  void *block = has_room ? heap_caps_aligned_alloc(ALIGNMENT, size, INTERNAL) : NULL;
  return block ? block : heap_caps_aligned_alloc(ALIGNMENT, size, MALLOC_CAP_SPIRAM);
}

static void *take_or_stop(size_t size) {
  void *block = take(size > 0 ? size : 1);
  if (!block)
    stop_with("the firmware does not fit this ESP32's RAM. Use a module with PSRAM, an ESP32-S3 or an ESP32-C6");
  return block;
}

// The interpreter rewrites the module in place, so it needs a copy in RAM.
void memory_reserve(const uint8_t *wasm, uint32_t wasm_bytes) {
  module_bytes = wasm_bytes;
  module = memcpy(take_or_stop(wasm_bytes), wasm, wasm_bytes);
  page = memset(take_or_stop(PAGE_BYTES), 0, PAGE_BYTES);
}

uint8_t *board_module(uint32_t *size) {
  *size = module_bytes;
  return module;
}

RuntimeMemory board_runtime_memory(void) {
  return (RuntimeMemory){.allocate = take_or_stop, .release = heap_caps_free};
}

// The linker puts this in place of WAMR's own, which the interpreter calls only for the page.
void *__wrap_os_mmap(void *hint, size_t size, int protection, int flags, int file) {
  (void)hint, (void)protection, (void)flags, (void)file;
  void *block = size <= PAGE_BYTES ? page : NULL;
  page = NULL;
  return block;
}
