// The receiver's port and the link, both driven by interrupts.
#include "chip.h"

enum { RING_BYTES = 4096 };

// One side only moves `added`, the other only `taken`.
typedef struct {
  volatile uint32_t added;
  volatile uint32_t taken;
  volatile uint8_t bytes[RING_BYTES];
} Ring;

static Ring gnss_in, link_in, link_out;
static volatile uint32_t gnss_first_us;
static volatile bool has_news;

static uint32_t waiting(const Ring *ring) {
  return ring->added - ring->taken;
}

static void add(Ring *ring, uint8_t byte) {
  if (waiting(ring) == RING_BYTES) return;
  ring->bytes[ring->added % RING_BYTES] = byte;
  ring->added++;
}

static size_t take(Ring *ring, uint8_t *bytes, size_t capacity) {
  size_t count = 0;
  for (; count < capacity && waiting(ring) > 0; ring->taken++) bytes[count++] = ring->bytes[ring->taken % RING_BYTES];
  return count;
}

// Reading the status and then the data also clears an overrun.
static void receive(uint32_t base, Ring *ring) {
  if (!(USART_SR(base) & (USART_SR_RXNE | USART_SR_ORE))) return;
  add(ring, (uint8_t)USART_DR(base));
  has_news = true;
}

static void start(uint32_t base, uint32_t bus_hz, uint32_t baud, int irq) {
  USART_BRR(base) = (bus_hz + baud / 2) / baud;
  USART_CR1(base) = USART_CR1_UE | USART_CR1_RE | USART_CR1_TE | USART_CR1_RXNEIE;
  enable_irq(irq);
}

void uart_start_link(uint32_t apb2_hz) {
  start(USART6_BASE, apb2_hz, LINK_BAUD, IRQ_USART6);
}

void uart_start_gnss(uint32_t apb1_hz, uint32_t baud) {
  if (baud > 0) start(USART3_BASE, apb1_hz, baud, IRQ_USART3);
}

// Call with interrupts masked, or from one.
void uart_pump_link(void) {
  uint8_t byte;
  while ((USART_SR(USART6_BASE) & USART_SR_TXE) && take(&link_out, &byte, 1)) USART_DR(USART6_BASE) = byte;
  if (waiting(&link_out) > 0)
    USART_CR1(USART6_BASE) |= USART_CR1_TXEIE;
  else
    USART_CR1(USART6_BASE) &= ~USART_CR1_TXEIE;
}

bool uart_take_news(void) {
  const bool had_news = has_news;
  has_news = false;
  return had_news;
}

void on_usart3(void) {
  if (waiting(&gnss_in) == 0) gnss_first_us = board_time_us();
  receive(USART3_BASE, &gnss_in);
}

void on_usart6(void) {
  receive(USART6_BASE, &link_in);
  if (USART_CR1(USART6_BASE) & USART_CR1_TXEIE) uart_pump_link();
}

size_t board_gnss_read(uint8_t *bytes, size_t capacity, uint32_t *first_us) {
  if (waiting(&gnss_in) == 0) return 0;
  *first_us = gnss_first_us;
  return take(&gnss_in, bytes, capacity);
}

size_t board_link_read(uint8_t *bytes, size_t capacity) {
  return take(&link_in, bytes, capacity);
}

bool board_link_write(const uint8_t *bytes, size_t count) {
  if (count > RING_BYTES - waiting(&link_out)) return false;
  for (size_t i = 0; i < count; i++) add(&link_out, bytes[i]);
  const uint32_t before = mask_irqs();
  uart_pump_link();
  unmask_irqs(before);
  return true;
}
