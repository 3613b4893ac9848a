#include <pthread.h>
#include <stdlib.h>
#include <string.h>

#include "driver/gpio.h"
#include "esp32.h"
#include "esp_system.h"
#include "esp_task_wdt.h"
#include "esp_timer.h"
#include "failsafe.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "main_loop.h"

// test/boards/esp32.test.ts checks that the module loads in this much, on a 64-bit host.
enum { POOL_BYTES = 62 * 1024, LAST_FRAMES_MS = 5 };

extern const uint8_t module_start[] __asm__("_binary_ecu_wasm_start");
extern const uint8_t module_end[] __asm__("_binary_ecu_wasm_end");

static esp_timer_handle_t deadline;

static void on_deadline(void *unused) {
  (void)unused;
  failsafe_trip("missed the deadline for a tick");
}

static void *run(void *unused) {
  (void)unused;
  ESP_ERROR_CHECK(esp_task_wdt_add(NULL));
  main_loop();
}

void app_main(void) {
  const esp_timer_create_args_t timer = {.callback = on_deadline, .name = "deadline"};
  ESP_ERROR_CHECK(esp_timer_create(&timer, &deadline));
  ESP_ERROR_CHECK(gpio_set_direction(PIN_ENGAGE, GPIO_MODE_INPUT));
  ESP_ERROR_CHECK(gpio_set_pull_mode(PIN_ENGAGE, GPIO_PULLUP_ONLY));
  ESP_ERROR_CHECK(gpio_set_direction(PIN_LED, GPIO_MODE_OUTPUT));
  uarts_start();
  partition_open();
  // WAMR asks for its thread's identity, which only a pthread has.
  pthread_t thread;
  if (pthread_create(&thread, NULL, run, NULL) != 0) abort();
}

void board_configure(const BoardSettings *settings) {
  uarts_set_receiver_baud(settings->receiver_baud);
  can_start(settings->can_bitrate);
}

uint32_t board_time_us(void) {
  return (uint32_t)esp_timer_get_time();
}

void board_alive(Pace pace) {
  esp_task_wdt_reset();
  esp_timer_stop(deadline);
  if (pace == PACE_STEERING) esp_timer_start_once(deadline, DEADLINE_US);
}

_Noreturn void board_reset(const char *why) {
  (void)why;
  vTaskDelay(pdMS_TO_TICKS(LAST_FRAMES_MS));
  esp_restart();
}

// The switch closes to ground.
bool board_engage_pin(void) {
  return gpio_get_level(PIN_ENGAGE) == 0;
}

void board_set_led(bool is_on) {
  gpio_set_level(PIN_LED, is_on);
}

// The interpreter rewrites the module in place, so it needs a copy in RAM.
uint8_t *board_module(uint32_t *size) {
  *size = (uint32_t)(module_end - module_start);
  uint8_t *copy = malloc(*size);
  if (!copy) failsafe_trip("no memory for the module");
  return memcpy(copy, module_start, *size);
}

void *board_runtime_pool(uint32_t *size) {
  *size = POOL_BYTES;
  return malloc(POOL_BYTES);
}

uint32_t board_instructions(void) {
  return 0;
}

uint32_t board_stack_used(void) {
  return 0;
}
