// The two image slots: the halves of the "route" partition. Writing refreshes the cache of what is mapped.
#include <stdlib.h>

#include "esp32.h"
#include "esp_partition.h"

// Erasing a sector at a time keeps the watchdog fed.
enum { SECTOR_BYTES = 4096 };

static const esp_partition_t *partition;
static const void *mapped;

void partition_open(void) {
  esp_partition_mmap_handle_t handle;
  partition = esp_partition_find_first(ESP_PARTITION_TYPE_DATA, ESP_PARTITION_SUBTYPE_ANY, "route");
  if (!partition) abort();
  ESP_ERROR_CHECK(esp_partition_mmap(partition, 0, partition->size, ESP_PARTITION_MMAP_DATA, &mapped, &handle));
}

size_t board_slot_bytes(void) {
  return partition->size / 2;
}

const uint8_t *board_slot(int slot) {
  return (const uint8_t *)mapped + (size_t)slot * board_slot_bytes();
}

bool board_slot_erase(int slot) {
  for (size_t at = 0; at < board_slot_bytes(); at += SECTOR_BYTES) {
    if (esp_partition_erase_range(partition, (size_t)slot * board_slot_bytes() + at, SECTOR_BYTES) != ESP_OK)
      return false;
    board_alive(PACE_RELEASED);
  }
  return true;
}

bool board_slot_write(int slot, size_t offset, const uint8_t *bytes, size_t count) {
  return esp_partition_write(partition, (size_t)slot * board_slot_bytes() + offset, bytes, count) == ESP_OK;
}
