// ESP-IDF's heap as separate blocks, under boards/esp32/main/memory.c and the real interpreter in boards/meter. QEMU's
// loader puts the setting at SETTING_AT.
#include <stdio.h>

#include "esp32.h"
#include "esp_heap_caps.h"
#include "failsafe.h"

enum { BLOCKS = 4, PSRAM = BLOCKS, MAX_PIECES = 8192, HEADER_BYTES_EACH = 4, SETTING_AT = 0x20020000 };

typedef struct {
  // In the order in which they are tried, and then the PSRAM.
  uint32_t block_bytes[BLOCKS + 1];
  // What ESP-IDF has taken before `app_main`, and what the drivers and the thread take after `memory_reserve`.
  uint32_t before[8], after[8];
} Setting;

// A block's pieces lie in order, and one that is free merges with those beside it.
static struct Piece {
  uint8_t *at;
  uint32_t bytes;
  uint8_t block;
  bool is_free;
} pieces[MAX_PIECES];
static int count;

extern uint8_t ecu_module[], ecu_module_end[];

static bool serves(const struct Piece *piece, uint32_t caps) {
  return piece->is_free && (piece->block == PSRAM) == ((caps & MALLOC_CAP_SPIRAM) != 0);
}

size_t heap_caps_get_free_size(uint32_t caps) {
  size_t bytes = 0;
  for (int i = 0; i < count; i++) bytes += serves(&pieces[i], caps) ? pieces[i].bytes : 0;
  return bytes;
}

// The real allocator looks only at pieces of the next size class up, which is as much as a 32nd larger.
void *heap_caps_aligned_alloc(size_t alignment, size_t size, uint32_t caps) {
  const uint32_t bytes = (size + HEADER_BYTES_EACH + alignment - 1) / alignment * alignment;
  for (int i = 0; i < count && count < MAX_PIECES; i++) {
    if (!serves(&pieces[i], caps) || pieces[i].bytes < bytes + bytes / 32) continue;
    for (int k = count++; k > i; k--) pieces[k] = pieces[k - 1];
    pieces[i].bytes = bytes, pieces[i].is_free = false;
    pieces[i + 1].at += bytes, pieces[i + 1].bytes -= bytes;
    return pieces[i].at;
  }
  return NULL;
}

void heap_caps_free(void *at) {
  int kept = 0;
  for (int i = 0; i < count; i++) {
    pieces[i].is_free |= pieces[i].at == at;
    if (kept > 0 && pieces[i].is_free && pieces[kept - 1].is_free && pieces[kept - 1].block == pieces[i].block)
      pieces[kept - 1].bytes += pieces[i].bytes;
    else
      pieces[kept++] = pieces[i];
  }
  count = kept;
}

_Noreturn void stop_with(const char *why) {
  static char text[200];
  snprintf(text, sizeof text, "%s (%u bytes free)", why, heap_caps_get_free_size(MALLOC_CAP_INTERNAL));
  failsafe_trip(text);
}

static void take_all(const uint32_t *sizes) {
  for (int i = 0; i < 8 && sizes[i] > 0; i++) {
    if (!heap_caps_aligned_alloc(8, sizes[i], MALLOC_CAP_INTERNAL)) failsafe_trip("no room for a driver or a stack");
  }
}

void __real_ecu_load(void);

void __wrap_ecu_load(void) {
  const Setting *setting = (const Setting *)SETTING_AT;
  for (uint8_t block = 0; block <= PSRAM; block++)
    pieces[count++] = (struct Piece){(uint8_t *)0x20080000 + 0x80000 * block, setting->block_bytes[block], block, true};
  take_all(setting->before);
  memory_reserve(ecu_module, (uint32_t)(ecu_module_end - ecu_module));
  take_all(setting->after);
  __real_ecu_load();
  // The CAN driver, with its queues.
  take_all((const uint32_t[8]){1400, 300, 300});
}
