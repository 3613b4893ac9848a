// Runs boards/esp32/main/can.c against a model of the TWAI driver's documented states.
#include <assert.h>

#include "esp32.h"
#include "idf.h"

static twai_status_info_t status;
static twai_message_t last_sent;
static int kbits;
static uint32_t now_us;

static esp_err_t move(twai_state_t from, twai_state_t to) {
  if (status.state != from) return ESP_FAIL;
  status = (twai_status_info_t){to, 0};
  return ESP_OK;
}

uint32_t board_time_us(void) {
  return now_us += 10000;
}

esp_err_t twai_driver_install(const twai_general_config_t *general, const twai_timing_config_t *timing,
                              const twai_filter_config_t *filter) {
  (void)general, (void)filter;
  if (kbits != 0) return ESP_FAIL;
  kbits = timing->kbits;
  status.state = TWAI_STATE_STOPPED;
  return ESP_OK;
}

esp_err_t twai_driver_uninstall(void) {
  if (status.state != TWAI_STATE_STOPPED && status.state != TWAI_STATE_BUS_OFF) return ESP_FAIL;
  kbits = 0;
  return ESP_OK;
}

esp_err_t twai_start(void) {
  return move(TWAI_STATE_STOPPED, TWAI_STATE_RUNNING);
}

esp_err_t twai_stop(void) {
  return move(TWAI_STATE_RUNNING, TWAI_STATE_STOPPED);
}

esp_err_t twai_initiate_recovery(void) {
  return move(TWAI_STATE_BUS_OFF, TWAI_STATE_RECOVERING);
}

esp_err_t twai_get_status_info(twai_status_info_t *out) {
  *out = status;
  return ESP_OK;
}

// Nothing acknowledges, so every frame stays waiting.
esp_err_t twai_transmit(const twai_message_t *message, uint32_t ticks) {
  assert(status.state == TWAI_STATE_RUNNING && ticks == 0);
  last_sent = *message;
  status.msgs_to_tx++;
  return ESP_OK;
}

esp_err_t twai_receive(twai_message_t *message, uint32_t ticks) {
  assert(ticks == 0);
  *message = last_sent;
  return ESP_OK;
}

int main(void) {
  const CanFrame frames[] = {{0x100, 1, {1}}, {FRAME_FLAG_EXTENDED | 0x0cad131c, 2, {2, 3}}};
  CanFrame got;
  can_open();
  can_set_bitrate(0);
  board_can_send(frames, 2);
  assert(kbits == 0 && status.msgs_to_tx == 0);

  can_set_bitrate(500000);
  can_set_bitrate(250000);
  assert(kbits == 250 && status.state == TWAI_STATE_RUNNING);

  board_can_send(frames, 2);
  board_can_send(frames, 2);
  assert(status.msgs_to_tx == 2 && last_sent.extd && last_sent.identifier == 0x0cad131c);
  assert(board_can_receive(&got) && got.id == frames[1].id && got.length == 2 && got.data[1] == 3);

  status.state = TWAI_STATE_BUS_OFF;
  assert(board_can_receive(&got) && got.id == (FRAME_FLAG_ERROR | FRAME_FLAG_BUS_OFF));
  board_can_send(frames, 2);
  assert(status.state == TWAI_STATE_RECOVERING && status.msgs_to_tx == 0);

  // Changing the rate in the middle of a recovery must wait for it, and not be lost.
  can_set_bitrate(500000);
  status.state = TWAI_STATE_STOPPED;
  board_can_receive(&got);
  board_can_send(frames, 1);
  assert(kbits == 500 && status.state == TWAI_STATE_RUNNING && status.msgs_to_tx == 1);

  can_set_bitrate(0);
  assert(kbits == 0 && status.state == TWAI_STATE_STOPPED);
  return 0;
}
