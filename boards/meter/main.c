// Not a board to flash: `npm run bench` replays a drive with it on QEMU's mps2-an386, a Cortex-M4F with room for the
// interpreter, and with no link to wait for. It reads image.bin and steps.bin, and prints the meter as JSON.
#include <stdio.h>
#include <string.h>

#include "ecu.h"
#include "failsafe.h"
#include "link.h"
#include "step.h"

#define CPACR (*(volatile uint32_t *)0xe000ed88)
#define TIMER ((volatile uint32_t *)0x40000000)
enum { TIMER_CONTROL, TIMER_VALUE, TIMER_RELOAD };
// The timer counts down at 25 MHz, and under `-icount shift=0` an instruction takes a nanosecond.
enum { INSTRUCTIONS_PER_COUNT = 40 };
// Arm's semihosting calls.
enum { SYS_OPEN = 1, SYS_WRITE0 = 4, SYS_READ = 6, SYS_EXIT = 0x18, OPEN_BINARY = 1, EXIT_DONE = 0x20026 };

static uint32_t ask_host(uint32_t call, const void *argument) {
  register uint32_t r0 __asm__("r0") = call;
  register const void *r1 __asm__("r1") = argument;
  __asm__ volatile("bkpt 0xab" : "+r"(r0) : "r"(r1) : "memory");
  return r0;
}

static uint32_t open_file(const char *name) {
  return ask_host(SYS_OPEN, (uint32_t[]){(uint32_t)name, OPEN_BINARY, strlen(name)});
}

static uint32_t read_file(uint32_t file, uint8_t *bytes, uint32_t count) {
  return count - ask_host(SYS_READ, (uint32_t[]){file, (uint32_t)bytes, count});
}

static _Noreturn void finish(const char *text, uint32_t reason) {
  ask_host(SYS_WRITE0, text);
  for (;;) ask_host(SYS_EXIT, (const void *)reason);
}

_Noreturn void failsafe_trip(const char *why) {
  finish(why, 0);
}

uint32_t board_instructions(void) {
  return -TIMER[TIMER_VALUE] * INSTRUCTIONS_PER_COUNT;
}

// No spans are streamed.
Cursor link_begin(uint8_t kind) {
  (void)kind;
  failsafe_trip("there is no link");
}

void link_send(Cursor *message, bool must_arrive) {
  (void)message, (void)must_arrive;
}

static void replay_step(Cursor *record, Meter *meter) {
  static Step step;
  static Frames recorded;
  memset(&recorded, 0, sizeof recorded);
  step_decode(&step, record);
  frames_decode(&recorded, record);
  for (uint32_t i = 0; i < step.slices; i++) step_plan(meter, false);
  step_tick(&step, meter);
  if (step.sent.count != recorded.count || memcmp(step.sent.at, recorded.at, recorded.count * sizeof(CanFrame)) != 0)
    failsafe_trip("the frames differ from those recorded");
}

static __attribute__((noinline)) _Noreturn void replay(void) {
  static uint8_t image[256 * 1024], buffer[64 * 1024];
  static Meter meter;
  const uint32_t steps = open_file("steps.bin");
  ecu_load();
  ecu_start(image, read_file(open_file("image.bin"), image, sizeof image));
  for (Cursor records = cursor_over(buffer, read_file(steps, buffer, sizeof buffer)); cursor_left(&records) > 0;) {
    replay_step(&records, &meter);
    const uint32_t left = cursor_left(&records);
    if (left >= sizeof(Step)) continue;
    memmove(buffer, records.at, left);
    records = cursor_over(buffer, left + read_file(steps, buffer + left, sizeof buffer - left));
  }
  char text[128];
  snprintf(text, sizeof text, "{\"tickMax\": %lu, \"sliceMax\": %lu, \"replanMax\": %lu, \"poolBytes\": %lu}",
           meter.tick_max, meter.slice_max, meter.replan_max, ecu_pool_used());
  finish(text, EXIT_DONE);
}

// QEMU loads the program's data in place, and its memory starts as zeros.
_Noreturn void on_reset(void) {
  CPACR |= 0xf << 20;
  TIMER[TIMER_RELOAD] = UINT32_MAX;
  TIMER[TIMER_CONTROL] = 1;
  replay();
}

static void on_fault(void) {
  failsafe_trip("hard fault");
}

__attribute__((section(".vectors"), used)) static void (*const VECTORS[])(void) = {(void (*)(void))0x20010000, on_reset,
                                                                                   on_fault, on_fault};
