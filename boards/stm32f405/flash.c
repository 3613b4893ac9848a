// The two image slots: two 128 KiB sectors each.
#include "bytes.h"
#include "chip.h"
#include "pins.h"

enum { SLOTS_AT = 0x08080000, FIRST_SECTOR = 8, SECTORS_PER_SLOT = 2, SECTOR_BYTES = 0x20000 };

static const uint32_t KEYS[] = {0x45670123, 0xcdef89ab};
static const uint32_t ERRORS = FLASH_SR_OPERR | FLASH_SR_WRPERR | FLASH_SR_PGAERR | FLASH_SR_PGPERR | FLASH_SR_PGSERR;

static void unlock(void) {
  if (FLASH_CR & FLASH_CR_LOCK) {
    FLASH_KEYR = KEYS[0];
    FLASH_KEYR = KEYS[1];
  }
  FLASH_SR = ERRORS;
}

// If the controller never finishes, the watchdog ends the wait.
static bool finish(void) {
  __asm__ volatile("dsb" ::: "memory");
  while (FLASH_SR & FLASH_SR_BSY) {
  }
  return !(FLASH_SR & ERRORS);
}

// The data cache may still hold what was there before.
static void lock(void) {
  FLASH_CR = FLASH_CR_LOCK;
  const uint32_t access = FLASH_ACR;
  FLASH_ACR = access & ~FLASH_ACR_DCEN;
  FLASH_ACR = (access & ~FLASH_ACR_DCEN) | FLASH_ACR_DCRST;
  FLASH_ACR = access & ~FLASH_ACR_DCEN;
  FLASH_ACR = access;
}

size_t board_slot_bytes(void) {
  return SECTORS_PER_SLOT * SECTOR_BYTES;
}

const uint8_t *board_slot(int slot) {
  return (const uint8_t *)SLOTS_AT + (size_t)slot * board_slot_bytes();
}

bool board_slot_erase(int slot) {
  bool is_done = true;
  unlock();
  for (int i = 0; i < SECTORS_PER_SLOT && is_done; i++) {
    watchdog_allow_erase(true);
    FLASH_CR = FLASH_CR_SER | FIELD(FLASH_CR_PSIZE, PINS.supply.write_bytes / 2) |
               FIELD(FLASH_CR_SNB, FIRST_SECTOR + SECTORS_PER_SLOT * slot + i);
    FLASH_CR |= FLASH_CR_STRT;
    is_done = finish();
  }
  lock();
  watchdog_allow_erase(false);
  return is_done;
}

bool board_slot_write(int slot, size_t offset, const uint8_t *bytes, size_t count) {
  bool is_done = true;
  unlock();
  FLASH_CR = FLASH_CR_PG | FIELD(FLASH_CR_PSIZE, PINS.supply.write_bytes / 2);
  for (size_t at = 0; at < count && is_done; at += PINS.supply.write_bytes) {
    const uintptr_t address = (uintptr_t)board_slot(slot) + offset + at;
    if (PINS.supply.write_bytes == 4)
      REGISTER(address) = word_at(bytes, at);
    else
      *(volatile uint16_t *)address = (uint16_t)(bytes[at] | bytes[at + 1] << 8);
    is_done = finish();
  }
  lock();
  return is_done;
}
