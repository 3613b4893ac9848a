// CAN through the TWAI driver of ESP-IDF 5. Not its successor, which sends what was waiting as soon as it recovers.
#include <string.h>

#include "driver/gpio.h"
#include "driver/twai.h"
#include "esp32.h"
#include "freertos/FreeRTOS.h"
#include "freertos/semphr.h"

enum { RX_FRAMES = 64, TX_FRAMES = 8, REPORT_US = 5000 };

static uint32_t wanted_bitrate, installed_bitrate;
static uint32_t reported_us;
static SemaphoreHandle_t lock;

static void hold_recessive(void) {
  gpio_set_level(PIN_CAN_TX, 1);
  gpio_set_direction(PIN_CAN_TX, GPIO_MODE_OUTPUT);
}

void can_open(void) {
  static StaticSemaphore_t storage;
  lock = xSemaphoreCreateRecursiveMutexStatic(&storage);
  hold_recessive();
}

void can_seize(void) {
  xSemaphoreTakeRecursive(lock, portMAX_DELAY);
}

static twai_timing_config_t timing_for(uint32_t bitrate) {
  if (bitrate == 125000) return (twai_timing_config_t)TWAI_TIMING_CONFIG_125KBITS();
  if (bitrate == 250000) return (twai_timing_config_t)TWAI_TIMING_CONFIG_250KBITS();
  if (bitrate == 500000) return (twai_timing_config_t)TWAI_TIMING_CONFIG_500KBITS();
  return (twai_timing_config_t)TWAI_TIMING_CONFIG_1MBITS();
}

// The controller has a single filter, so the common code does the filtering. A driver that is recovering cannot be
// uninstalled, so this may have to be tried again.
static void install(void) {
  twai_general_config_t general = TWAI_GENERAL_CONFIG_DEFAULT(PIN_CAN_TX, PIN_CAN_RX, TWAI_MODE_NORMAL);
  const twai_timing_config_t timing = timing_for(wanted_bitrate);
  const twai_filter_config_t filter = TWAI_FILTER_CONFIG_ACCEPT_ALL();
  general.rx_queue_len = RX_FRAMES;
  general.tx_queue_len = TX_FRAMES;
  twai_stop();
  if (installed_bitrate > 0 && twai_driver_uninstall() != ESP_OK) return;
  installed_bitrate = 0;
  if (wanted_bitrate == 0) {
    hold_recessive();
    return;
  }
  if (twai_driver_install(&general, &timing, &filter) != ESP_OK) return;
  installed_bitrate = wanted_bitrate;
  twai_start();
}

void can_set_bitrate(uint32_t bitrate) {
  can_seize();
  wanted_bitrate = bitrate;
  install();
  xSemaphoreGiveRecursive(lock);
}

// Also takes the next step of a recovery, which ends in the stopped state. Starting empties both queues.
static bool is_on_bus(twai_status_info_t *status) {
  if (installed_bitrate != wanted_bitrate) install();
  if (installed_bitrate != wanted_bitrate || wanted_bitrate == 0 || twai_get_status_info(status) != ESP_OK)
    return false;
  if (status->state == TWAI_STATE_BUS_OFF) twai_initiate_recovery();
  if (status->state == TWAI_STATE_STOPPED) twai_start();
  return status->state == TWAI_STATE_RUNNING;
}

static bool receive(CanFrame *frame) {
  twai_status_info_t status;
  twai_message_t message;
  if (!is_on_bus(&status)) {
    if (board_time_us() - reported_us < REPORT_US) return false;
    reported_us = board_time_us();
    *frame = (CanFrame){.id = FRAME_FLAG_ERROR | FRAME_FLAG_BUS_OFF, .length = 8};
    return true;
  }
  if (twai_receive(&message, 0) != ESP_OK) return false;
  frame->id = message.identifier | (message.extd ? FRAME_FLAG_EXTENDED : 0) | (message.rtr ? FRAME_FLAG_REMOTE : 0);
  frame->length = message.data_length_code < 8 ? message.data_length_code : 8;
  memset(frame->data, 0, sizeof frame->data);
  memcpy(frame->data, message.data, frame->length);
  return true;
}

static void send_frames(const CanFrame *frames, size_t count) {
  twai_status_info_t status;
  if (!is_on_bus(&status)) return;
  // Only stopping calls back the frame that the controller already holds.
  if (status.msgs_to_tx > 0) {
    twai_stop();
    twai_start();
  }
  for (size_t i = 0; i < count; i++) {
    twai_message_t message = {0};
    message.extd = (frames[i].id & FRAME_FLAG_EXTENDED) != 0;
    message.identifier = frames[i].id & TWAI_EXTD_ID_MASK;
    message.data_length_code = (uint8_t)frames[i].length;
    memcpy(message.data, frames[i].data, sizeof message.data);
    twai_transmit(&message, 0);
  }
}

bool board_can_receive(CanFrame *frame) {
  can_seize();
  const bool has_frame = receive(frame);
  xSemaphoreGiveRecursive(lock);
  return has_frame;
}

void board_can_send(const CanFrame *frames, size_t count) {
  can_seize();
  send_frames(frames, count);
  xSemaphoreGiveRecursive(lock);
}
