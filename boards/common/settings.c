#include "settings.h"

#include <string.h>

#include "bytes.h"

static bool is_readable(const uint8_t *image, uint32_t image_bytes) {
  if (image_bytes < HEADER_FILTER_COUNT + 4 || word_at(image, HEADER_MAGIC) != IMAGE_MAGIC) return false;
  const uint32_t version = word_at(image, HEADER_VERSION);
  return version >= 1 && version <= IMAGE_VERSION;
}

BoardSettings settings_in(const uint8_t *image, uint32_t image_bytes) {
  BoardSettings settings = {.receiver_baud = 115200};
  if (!is_readable(image, image_bytes)) return settings;
  const uint32_t at = word_at(image, HEADER_FILTERS_AT);
  const uint32_t count = word_at(image, HEADER_FILTER_COUNT);
  if (count > IMAGE_MAX_FILTERS || at > image_bytes || count * sizeof(CanFilter) > image_bytes - at) return settings;
  settings.can_bitrate = word_at(image, HEADER_CAN_BITRATE);
  settings.receiver_baud = word_at(image, HEADER_RECEIVER_BAUD);
  settings.filter_count = count;
  memcpy(settings.filters, image + at, count * sizeof(CanFilter));
  return settings;
}
