// Runs boards/esp32/main/deadline.c and can.c on two threads, as on the chip's two cores. The main loop wakes just
// after the deadline's handler has queued the release, and tries to send a command. Prints the frames that reach the
// driver.
#include <pthread.h>
#include <semaphore.h>
#include <stdio.h>
#include <unistd.h>

#include "esp32.h"
#include "failsafe.h"
#include "idf.h"

static const CanFrame COMMAND = {.id = 1}, RELEASE = {.id = 0};
static void (*on_deadline)(void *);
static sem_t has_released;
static uint32_t waiting;

_Noreturn void failsafe_trip(const char *why) {
  (void)why;
  board_can_send(&RELEASE, 1);
  sem_post(&has_released);
  usleep(300000);
  exit(0);
}

static void *main_loop(void *unused) {
  sem_wait(&has_released);
  board_can_send(&COMMAND, 1);
  return unused;
}

int main(void) {
  pthread_t thread;
  sem_init(&has_released, 0, 0);
  can_open();
  deadline_start();
  can_set_bitrate(500000);
  board_can_send(&COMMAND, 1);
  pthread_create(&thread, NULL, main_loop, NULL);
  on_deadline(NULL);
}

esp_err_t esp_timer_create(const esp_timer_create_args_t *timer, esp_timer_handle_t *handle) {
  (void)handle;
  on_deadline = timer->callback;
  return ESP_OK;
}

esp_err_t twai_transmit(const twai_message_t *message, uint32_t ticks) {
  (void)ticks;
  waiting++;
  return puts(message->identifier == RELEASE.id ? "release" : "command") < 0;
}

esp_err_t twai_stop(void) {
  if (waiting > 0) puts("flushed");
  waiting = 0;
  return ESP_OK;
}

esp_err_t twai_get_status_info(twai_status_info_t *status) {
  *status = (twai_status_info_t){TWAI_STATE_RUNNING, waiting};
  return ESP_OK;
}
