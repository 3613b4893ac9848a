// The deadline for a tick. Its handler runs on the first core, while the second goes on with the main loop.
#include "esp32.h"
#include "esp_task_wdt.h"
#include "esp_timer.h"
#include "failsafe.h"

static esp_timer_handle_t deadline;

static void on_deadline(void *unused) {
  (void)unused;
  can_seize();
  failsafe_trip("missed the deadline for a tick");
}

void deadline_start(void) {
  const esp_timer_create_args_t timer = {.callback = on_deadline, .name = "deadline"};
  ESP_ERROR_CHECK(esp_timer_create(&timer, &deadline));
}

void board_alive(Pace pace) {
  esp_task_wdt_reset();
  esp_timer_stop(deadline);
  if (pace == PACE_STEERING) esp_timer_start_once(deadline, DEADLINE_US);
}
