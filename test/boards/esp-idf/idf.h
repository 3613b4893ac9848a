// The few ESP-IDF 5 declarations that boards/esp32 uses, so that a host compiler can check it. These are not
// Espressif's headers: compiling against them does not show that the project builds with ESP-IDF.
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>

typedef int esp_err_t;
enum { ESP_OK = 0, ESP_FAIL = -1 };
#define ESP_ERROR_CHECK(call) ((call) == ESP_OK ? (void)0 : abort())

#define pdMS_TO_TICKS(ms) (ms)
void vTaskDelay(uint32_t ticks);
_Noreturn void esp_restart(void);
esp_err_t esp_task_wdt_add(void *task);
esp_err_t esp_task_wdt_status(void *task);
esp_err_t esp_task_wdt_reset(void);

#define portMAX_DELAY UINT32_MAX
typedef void *SemaphoreHandle_t;
typedef int StaticSemaphore_t;
SemaphoreHandle_t xSemaphoreCreateRecursiveMutexStatic(StaticSemaphore_t *);
int xSemaphoreTakeRecursive(SemaphoreHandle_t, uint32_t ticks);
int xSemaphoreGiveRecursive(SemaphoreHandle_t);

#define RTC_NOINIT_ATTR
enum { MALLOC_CAP_8BIT = 1 << 2, MALLOC_CAP_SPIRAM = 1 << 10, MALLOC_CAP_INTERNAL = 1 << 11 };
void *heap_caps_aligned_alloc(size_t alignment, size_t size, uint32_t caps);
void heap_caps_free(void *);
size_t heap_caps_get_free_size(uint32_t caps);

typedef struct timer *esp_timer_handle_t;
typedef struct {
  void (*callback)(void *);
  const char *name;
} esp_timer_create_args_t;
esp_err_t esp_timer_create(const esp_timer_create_args_t *, esp_timer_handle_t *);
esp_err_t esp_timer_start_once(esp_timer_handle_t, uint64_t timeout_us);
esp_err_t esp_timer_stop(esp_timer_handle_t);
int64_t esp_timer_get_time(void);

enum { GPIO_MODE_INPUT, GPIO_MODE_OUTPUT, GPIO_PULLUP_ONLY };
esp_err_t gpio_set_direction(int pin, int mode);
esp_err_t gpio_set_pull_mode(int pin, int pull);
esp_err_t gpio_set_level(int pin, uint32_t level);
int gpio_get_level(int pin);

typedef enum { UART_NUM_1 = 1, UART_NUM_2 } uart_port_t;
enum { UART_DATA_8_BITS, UART_PARITY_DISABLE, UART_STOP_BITS_1, UART_HW_FLOWCTRL_DISABLE, UART_SCLK_DEFAULT };
enum { UART_PIN_NO_CHANGE = -1 };
typedef struct {
  int baud_rate, data_bits, parity, stop_bits, flow_ctrl, source_clk;
} uart_config_t;
esp_err_t uart_driver_install(uart_port_t, int rx_bytes, int tx_bytes, int queue_size, void *queue, int flags);
bool uart_is_driver_installed(uart_port_t);
esp_err_t uart_param_config(uart_port_t, const uart_config_t *);
esp_err_t uart_set_pin(uart_port_t, int tx, int rx, int rts, int cts);
esp_err_t uart_set_rx_full_threshold(uart_port_t, int threshold);
esp_err_t uart_set_baudrate(uart_port_t, uint32_t baud);
esp_err_t uart_get_buffered_data_len(uart_port_t, size_t *);
esp_err_t uart_get_tx_buffer_free_size(uart_port_t, size_t *);
int uart_read_bytes(uart_port_t, void *, uint32_t length, uint32_t ticks);
int uart_write_bytes(uart_port_t, const void *, size_t);

enum { ESP_PARTITION_TYPE_DATA, ESP_PARTITION_SUBTYPE_ANY, ESP_PARTITION_MMAP_DATA };
typedef uint32_t esp_partition_mmap_handle_t;
typedef struct {
  uint32_t size;
} esp_partition_t;
const esp_partition_t *esp_partition_find_first(int type, int subtype, const char *label);
esp_err_t esp_partition_mmap(const esp_partition_t *, size_t, size_t, int, const void **,
                             esp_partition_mmap_handle_t *);
esp_err_t esp_partition_erase_range(const esp_partition_t *, size_t offset, size_t size);
esp_err_t esp_partition_write(const esp_partition_t *, size_t offset, const void *, size_t size);

typedef enum { TWAI_STATE_STOPPED, TWAI_STATE_RUNNING, TWAI_STATE_BUS_OFF, TWAI_STATE_RECOVERING } twai_state_t;
enum { TWAI_MODE_NORMAL, TWAI_EXTD_ID_MASK = 0x1fffffff };
typedef struct {
  int tx_io, rx_io, mode;
  uint32_t tx_queue_len, rx_queue_len;
} twai_general_config_t;
typedef struct {
  int kbits;
} twai_timing_config_t;
typedef struct {
  uint32_t acceptance_mask;
} twai_filter_config_t;
typedef struct {
  twai_state_t state;
  uint32_t msgs_to_tx;
} twai_status_info_t;
typedef struct {
  uint32_t extd : 1, rtr : 1;
  uint32_t identifier;
  uint8_t data_length_code, data[8];
} twai_message_t;
#define TWAI_GENERAL_CONFIG_DEFAULT(tx, rx, mode) {tx, rx, mode, 5, 5}
#define TWAI_TIMING_CONFIG_125KBITS() {125}
#define TWAI_TIMING_CONFIG_250KBITS() {250}
#define TWAI_TIMING_CONFIG_500KBITS() {500}
#define TWAI_TIMING_CONFIG_1MBITS() {1000}
#define TWAI_FILTER_CONFIG_ACCEPT_ALL() {0xffffffff}
esp_err_t twai_driver_install(const twai_general_config_t *, const twai_timing_config_t *,
                              const twai_filter_config_t *);
esp_err_t twai_driver_uninstall(void);
esp_err_t twai_start(void);
esp_err_t twai_stop(void);
esp_err_t twai_initiate_recovery(void);
esp_err_t twai_get_status_info(twai_status_info_t *);
esp_err_t twai_transmit(const twai_message_t *, uint32_t ticks);
esp_err_t twai_receive(twai_message_t *, uint32_t ticks);
