// What each board provides to the common code. Drivers only: a board knows nothing of steering.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "boundary.h"

// Laid out as in the firmware's mailbox. Data beyond the length are zero.
typedef struct {
  uint32_t id;
  uint32_t length;
  uint8_t data[8];
} CanFrame;

_Static_assert(sizeof(CanFrame) == FRAME_BYTES, "a frame must match the mailbox");

typedef struct {
  uint32_t id;
  uint32_t mask;
} CanFilter;

// From the image's header. With a bit rate of 0 the board must stay off the bus: it sends nothing, not even an
// acknowledgement or an error flag.
typedef struct {
  uint32_t can_bitrate;
  uint32_t receiver_baud;
  uint32_t filter_count;
  CanFilter filters[IMAGE_MAX_FILTERS];
} BoardSettings;

void board_configure(const BoardSettings *settings);

// A monotonic clock that may wrap.
uint32_t board_time_us(void);

// Waits for input, for at most about this long. It may return at once.
void board_idle(uint32_t timeout_us);

// Takes waiting receiver bytes, and says when the first arrived.
size_t board_gnss_read(uint8_t *bytes, size_t capacity, uint32_t *first_us);

size_t board_link_read(uint8_t *bytes, size_t capacity);

// Takes all of the bytes, or if there is no room just now, none.
bool board_link_write(const uint8_t *bytes, size_t count);

// Takes one waiting frame. While the controller is off the bus, that is now and then a FRAME_FLAG_BUS_OFF error frame.
bool board_can_receive(CanFrame *frame);

// Sends one tick's frames in order. Whatever is left of the tick before is stale, and must be dropped.
void board_can_send(const CanFrame *frames, size_t count);

bool board_engage_pin(void);
void board_set_led(bool is_on);

typedef enum {
  // Time is not real, and no timer may interrupt the count of instructions.
  PACE_LOCK_STEP,
  PACE_RELEASED,
  // If the next call does not come within DEADLINE_US, the board must call `failsafe_trip`.
  PACE_STEERING,
} Pace;

enum { DEADLINE_US = 50000 };

// Feeds the watchdog.
void board_alive(Pace pace);

// Gives the last frames a moment to leave, and resets. It may be called from a fault handler.
_Noreturn void board_reset(const char *why);

// Two slots of flash, which reads as memory, erases to all ones, and is written in whole words.
const uint8_t *board_slot(int slot);
size_t board_slot_bytes(void);
bool board_slot_erase(int slot);
bool board_slot_write(int slot, size_t offset, const uint8_t *bytes, size_t count);

// The ECU module: Wasm in writable memory for an interpreter, or AOT code to run in place.
uint8_t *board_module(uint32_t *size);

// Memory for WAMR's own use: a pool, or else an allocator of blocks that are aligned to 8 bytes.
typedef struct {
  void *pool;
  uint32_t pool_bytes;
  void *(*allocate)(size_t size);
  void (*release)(void *block);
} RuntimeMemory;

RuntimeMemory board_runtime_memory(void);

// A word that a reset leaves as it was. After power-on it may hold anything.
volatile uint32_t *board_retained_word(void);

// A running count of instructions, and the stack's high-water mark; 0 where the board cannot tell.
uint32_t board_instructions(void);
uint32_t board_stack_used(void);
