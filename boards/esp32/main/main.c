#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

#include "driver/gpio.h"
#include "esp32.h"
#include "esp_attr.h"
#include "esp_system.h"
#include "esp_task_wdt.h"
#include "esp_timer.h"
#include "failsafe.h"
#include "freertos/FreeRTOS.h"
#include "freertos/task.h"
#include "main_loop.h"

enum { LAST_FRAMES_MS = 5, REPEAT_MS = 500 };

extern const uint8_t module_start[] __asm__("_binary_ecu_wasm_start");
extern const uint8_t module_end[] __asm__("_binary_ecu_wasm_end");

_Noreturn void stop_with(const char *why) {
  uarts_start();
  for (;; vTaskDelay(pdMS_TO_TICKS(REPEAT_MS))) {
    if (esp_task_wdt_status(NULL) == ESP_OK) esp_task_wdt_reset();
    printf("steerline: %s\n", why);
    failsafe_tell_host(why);
  }
}

static void *run(void *unused) {
  (void)unused;
  ESP_ERROR_CHECK(esp_task_wdt_add(NULL));
  main_loop();
}

void app_main(void) {
  memory_reserve(module_start, (uint32_t)(module_end - module_start));
  can_open();
  deadline_start();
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
  can_set_bitrate(settings->can_bitrate);
}

uint32_t board_time_us(void) {
  return (uint32_t)esp_timer_get_time();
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

volatile uint32_t *board_retained_word(void) {
  static RTC_NOINIT_ATTR uint32_t word;
  return &word;
}

uint32_t board_instructions(void) {
  return 0;
}

uint32_t board_stack_used(void) {
  return 0;
}
