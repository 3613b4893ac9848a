// The two image slots, in a file.
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include "linux.h"

enum { SLOT_BYTES = IMAGE_MAX_BYTES + 4096, FLASH_BYTES = 2 * SLOT_BYTES };

static uint8_t *flash;

static int open_file(const char *path) {
  struct stat status;
  const int file = open(path, O_RDWR | O_CREAT, 0644);
  if (file < 0 || fstat(file, &status) != 0) die("cannot open", path);
  if (status.st_size != 0 && status.st_size != FLASH_BYTES)
    die("this is not a flash file; name a new one instead of", path);
  if (ftruncate(file, FLASH_BYTES) != 0) die("cannot write", path);
  return file;
}

void flash_open(const char *path) {
  flash = mmap(NULL, FLASH_BYTES, PROT_READ | PROT_WRITE, MAP_SHARED | (path ? 0 : MAP_ANONYMOUS),
               path ? open_file(path) : -1, 0);
  if (flash == MAP_FAILED) die("cannot map", "the flash");
}

size_t board_slot_bytes(void) {
  return SLOT_BYTES;
}

const uint8_t *board_slot(int slot) {
  return flash + slot * SLOT_BYTES;
}

bool board_slot_erase(int slot) {
  memset(flash + slot * SLOT_BYTES, 0xff, SLOT_BYTES);
  return true;
}

// The header comes last, so that is when the whole slot must reach the disk.
bool board_slot_write(int slot, size_t offset, const uint8_t *bytes, size_t count) {
  memcpy(flash + slot * SLOT_BYTES + offset, bytes, count);
  return offset >= SLOT_HEADER_BYTES || msync(flash, FLASH_BYTES, MS_SYNC) == 0;
}

// The file's last word, which no image reaches.
volatile uint32_t *board_retained_word(void) {
  return (volatile uint32_t *)(flash + FLASH_BYTES) - 1;
}
