#include "driver/uart.h"
#include "esp32.h"

#define GNSS UART_NUM_1
#define LINK UART_NUM_2

// By default the driver holds bytes back until it has 120, which would spoil their arrival times.
enum { BUFFER_BYTES = 4096, DELIVER_AFTER_BYTES = 8 };

static bool has_gnss_waiting;
static uint32_t gnss_first_us;

static void start(uart_port_t port, int baud, int tx_buffer_bytes, int tx_pin, int rx_pin) {
  const uart_config_t settings = {
      .baud_rate = baud,
      .data_bits = UART_DATA_8_BITS,
      .parity = UART_PARITY_DISABLE,
      .stop_bits = UART_STOP_BITS_1,
      .flow_ctrl = UART_HW_FLOWCTRL_DISABLE,
      .source_clk = UART_SCLK_DEFAULT,
  };
  ESP_ERROR_CHECK(uart_driver_install(port, BUFFER_BYTES, tx_buffer_bytes, 0, NULL, 0));
  ESP_ERROR_CHECK(uart_param_config(port, &settings));
  ESP_ERROR_CHECK(uart_set_pin(port, tx_pin, rx_pin, UART_PIN_NO_CHANGE, UART_PIN_NO_CHANGE));
  ESP_ERROR_CHECK(uart_set_rx_full_threshold(port, DELIVER_AFTER_BYTES));
}

void uarts_start(void) {
  if (uart_is_driver_installed(LINK)) return;
  start(GNSS, 115200, 0, UART_PIN_NO_CHANGE, PIN_GNSS_RX);
  start(LINK, LINK_BAUD, BUFFER_BYTES, PIN_LINK_TX, PIN_LINK_RX);
}

void uarts_set_receiver_baud(uint32_t baud) {
  uart_set_baudrate(GNSS, baud);
}

// The core is ours alone, so idle time goes on watching for the receiver's first byte.
void board_idle(uint32_t timeout_us) {
  (void)timeout_us;
  size_t waiting = 0;
  if (has_gnss_waiting || uart_get_buffered_data_len(GNSS, &waiting) != ESP_OK || waiting == 0) return;
  has_gnss_waiting = true;
  gnss_first_us = board_time_us();
}

static size_t take(uart_port_t port, uint8_t *bytes, size_t capacity) {
  const int count = uart_read_bytes(port, bytes, (uint32_t)capacity, 0);
  return count > 0 ? (size_t)count : 0;
}

size_t board_gnss_read(uint8_t *bytes, size_t capacity, uint32_t *first_us) {
  *first_us = has_gnss_waiting ? gnss_first_us : board_time_us();
  has_gnss_waiting = false;
  return take(GNSS, bytes, capacity);
}

size_t board_link_read(uint8_t *bytes, size_t capacity) {
  return take(LINK, bytes, capacity);
}

// Writing blocks when the buffer is full. The driver's own bookkeeping takes room too, hence the half.
bool board_link_write(const uint8_t *bytes, size_t count) {
  size_t room = 0;
  if (uart_get_tx_buffer_free_size(LINK, &room) != ESP_OK || room < count + BUFFER_BYTES / 2) return false;
  return uart_write_bytes(LINK, bytes, count) == (int)count;
}
