// What the models here do not care about. Each may put its own in place of a weak one.
#define _GNU_SOURCE
#include <pthread.h>

#include "idf.h"

SemaphoreHandle_t xSemaphoreCreateRecursiveMutexStatic(StaticSemaphore_t *storage) {
  static pthread_mutex_t mutex = PTHREAD_RECURSIVE_MUTEX_INITIALIZER_NP;
  (void)storage;
  return &mutex;
}

int xSemaphoreTakeRecursive(SemaphoreHandle_t mutex, uint32_t ticks) {
  (void)ticks;
  return pthread_mutex_lock(mutex) == 0;
}

int xSemaphoreGiveRecursive(SemaphoreHandle_t mutex) {
  return pthread_mutex_unlock(mutex) == 0;
}

static int succeed(void) {
  return ESP_OK;
}

#define SUCCEEDS(name) int stand_in_##name(void) __asm__(#name) __attribute__((weak, alias("succeed")))

SUCCEEDS(board_time_us);
SUCCEEDS(esp_task_wdt_reset);
SUCCEEDS(esp_timer_start_once);
SUCCEEDS(esp_timer_stop);
SUCCEEDS(gpio_set_direction);
SUCCEEDS(gpio_set_level);
SUCCEEDS(twai_driver_install);
SUCCEEDS(twai_driver_uninstall);
SUCCEEDS(twai_initiate_recovery);
SUCCEEDS(twai_receive);
SUCCEEDS(twai_start);
