// CAN1. Nothing stale is ever sent: each tick's frames replace what is still waiting, and after bus-off the mailboxes
// are emptied before the controller is let back on the bus.
#include <string.h>

#include "bytes.h"
#include "chip.h"

enum {
  MAILBOXES = 3,
  RX_FRAMES = 64,
  TX_FRAMES = 8,
  // Fourteen quanta divide 42 MHz at every usual rate, and put the sample point at 86%.
  QUANTA_BEFORE_SAMPLE = 11,
  QUANTA_AFTER_SAMPLE = 2,
  QUANTA = 1 + QUANTA_BEFORE_SAMPLE + QUANTA_AFTER_SAMPLE,
  MODE_PATIENCE_US = 10000,
  RECOVERY_PAUSE_US = 100000,
  // A frame of 160 bits at 125 kbit/s, which cannot be called back once it has begun.
  ABORT_PATIENCE_US = 1500,
  REPORT_US = 5000,
  EXTENDED_SHIFT = 3,
};

static const uint32_t ID_BITS = 0x1fffffff;
static const uint32_t ALL_EMPTY = CAN_TSR_TME0 * 7;

static struct {
  // Of a start that the controller has not yet answered; else 0.
  uint32_t prescaler;
  BoardSettings settings;
  bool is_started;
  bool is_off_bus;
  uint32_t off_bus_us;
  uint32_t reported_us;
  CanFrame received[RX_FRAMES];
  volatile uint32_t added;
  volatile uint32_t taken;
  CanFrame queued[TX_FRAMES];
  size_t queued_count;
  size_t next_queued;
} can;

// The layout that the identifier registers and the filters share. `kind` says whether the frame is extended.
static uint32_t to_register(uint32_t id, uint32_t kind) {
  const uint32_t bits = kind & FRAME_FLAG_EXTENDED ? (id & ID_BITS) << EXTENDED_SHIFT : FIELD(CAN_TI0R_STID, id);
  return bits | (id & FRAME_FLAG_EXTENDED ? CAN_TI0R_IDE : 0) | (id & FRAME_FLAG_REMOTE ? CAN_TI0R_RTR : 0);
}

static uint32_t from_register(uint32_t word) {
  const uint32_t id =
      word & CAN_TI0R_IDE ? (word >> EXTENDED_SHIFT) | FRAME_FLAG_EXTENDED : FIELD_OF(CAN_TI0R_STID, word);
  return id | (word & CAN_TI0R_RTR ? FRAME_FLAG_REMOTE : 0);
}

static bool await(volatile uint32_t *word, uint32_t mask, uint32_t patience_us) {
  const uint32_t start_us = board_time_us();
  while ((*word & mask) != mask) {
    if (board_time_us() - start_us > patience_us) return false;
  }
  return true;
}

// Writing the control register whole also ends sleep, and leaves automatic bus-off recovery off.
static bool enter_set_up(void) {
  CAN_MCR = CAN_MCR_TXFP | CAN_MCR_INRQ;
  return await(&CAN_MSR, CAN_MSR_INAK, MODE_PATIENCE_US);
}

// The controller joins by itself once the bus has been idle for long enough.
static void leave_set_up(void) {
  CAN_MCR = CAN_MCR_TXFP;
}

static void drop_waiting_frames(void) {
  const uint32_t before = mask_irqs();
  can.queued_count = can.next_queued = 0;
  if ((CAN_TSR & ALL_EMPTY) != ALL_EMPTY) CAN_TSR = CAN_TSR_ABRQ0 | CAN_TSR_ABRQ1 | CAN_TSR_ABRQ2;
  unmask_irqs(before);
}

static void set_filters(const BoardSettings *settings) {
  const uint32_t banks = BITS(0, settings->filter_count);
  CAN_FMR |= CAN_FMR_FINIT;
  CAN_FA1R = 0;
  CAN_FS1R = banks;
  for (uint32_t bank = 0; bank < settings->filter_count; bank++) {
    const CanFilter filter = settings->filters[bank];
    CAN_F0R1(bank) = to_register(filter.id, filter.id);
    CAN_F0R2(bank) = to_register(filter.mask, filter.id);
  }
  CAN_FA1R = banks;
  CAN_FMR &= ~CAN_FMR_FINIT;
}

static void finish_start(void) {
  CAN_BTR = FIELD(CAN_BTR_BRP, can.prescaler - 1) | FIELD(CAN_BTR_TS1, QUANTA_BEFORE_SAMPLE - 1) |
            FIELD(CAN_BTR_TS2, QUANTA_AFTER_SAMPLE - 1) | FIELD(CAN_BTR_SJW, QUANTA_AFTER_SAMPLE - 1);
  set_filters(&can.settings);
  CAN_IER = CAN_IER_TMEIE | CAN_IER_FMPIE0;
  enable_irq(IRQ_CAN1_TX);
  enable_irq(IRQ_CAN1_RX0);
  leave_set_up();
  can.prescaler = 0;
  can.is_started = true;
}

// The controller cannot wake while the line is held dominant, as it is by a transceiver that has no power yet. The
// request stands, and `is_off_bus` goes on when it is met. In set-up the controller takes no part in the bus.
void bxcan_start(uint32_t apb1_hz, const BoardSettings *settings) {
  const uint32_t bitrate = settings->can_bitrate;
  const bool is_usable = bitrate >= 10000 && bitrate <= 1000000 && apb1_hz % (QUANTA * bitrate) == 0;
  can.is_started = false;
  can.settings = *settings;
  can.prescaler = is_usable ? apb1_hz / (QUANTA * bitrate) : 0;
  drop_waiting_frames();
  if (enter_set_up() && is_usable) finish_start();
}

// Mailboxes leave in the order in which they were filled.
void on_can_tx(void) {
  CAN_TSR = CAN_TSR_RQCP0 | CAN_TSR_RQCP1 | CAN_TSR_RQCP2;
  for (uint32_t mailbox = 0; mailbox < MAILBOXES && can.next_queued < can.queued_count; mailbox++) {
    if (!(CAN_TSR & (CAN_TSR_TME0 << mailbox))) continue;
    const CanFrame *frame = &can.queued[can.next_queued++];
    CAN_TDT0R(mailbox) = frame->length;
    CAN_TDL0R(mailbox) = word_at(frame->data, 0);
    CAN_TDH0R(mailbox) = word_at(frame->data, 4);
    CAN_TI0R(mailbox) = to_register(frame->id, frame->id) | CAN_TI0R_TXRQ;
  }
}

// Frames lost to an overrun show up in the firmware as gaps in their counters.
void on_can_rx(void) {
  // Until the last frame has been let go of, it is still the one on show.
  const uint32_t fifo = CAN_RF0R;
  if (!(fifo & CAN_RF0R_FMP0) || (fifo & CAN_RF0R_RFOM0)) return;
  if (can.added - can.taken < RX_FRAMES) {
    const uint32_t length = CAN_RDT0R & CAN_RDT0R_DLC;
    const uint32_t data[] = {CAN_RDL0R, CAN_RDH0R};
    CanFrame *frame = &can.received[can.added % RX_FRAMES];
    *frame = (CanFrame){.id = from_register(CAN_RI0R), .length = length < 8 ? length : 8};
    memcpy(frame->data, data, frame->length);
    can.added++;
  }
  CAN_RF0R = CAN_RF0R_RFOM0 | CAN_RF0R_FOVR0;
}

// Also takes the next step of a start or a recovery.
static bool is_off_bus(void) {
  if (can.prescaler > 0 && (CAN_MSR & CAN_MSR_INAK)) finish_start();
  if (!can.is_started) return true;
  const bool was_off_bus = can.is_off_bus;
  can.is_off_bus = CAN_ESR & CAN_ESR_BOFF;
  if (can.is_off_bus && !was_off_bus) {
    drop_waiting_frames();
    can.off_bus_us = board_time_us();
  } else if (can.is_off_bus && board_time_us() - can.off_bus_us > RECOVERY_PAUSE_US) {
    enter_set_up();
    leave_set_up();
    can.off_bus_us = board_time_us();
  }
  return can.is_off_bus;
}

bool board_can_receive(CanFrame *frame) {
  if (is_off_bus() && board_time_us() - can.reported_us >= REPORT_US) {
    can.reported_us = board_time_us();
    *frame = (CanFrame){.id = FRAME_FLAG_ERROR | FRAME_FLAG_BUS_OFF, .length = 8};
    return true;
  }
  if (can.added == can.taken) return false;
  const uint32_t before = mask_irqs();
  *frame = can.received[can.taken++ % RX_FRAMES];
  unmask_irqs(before);
  return true;
}

void board_can_send(const CanFrame *frames, size_t count) {
  if (is_off_bus()) return;
  drop_waiting_frames();
  await(&CAN_TSR, ALL_EMPTY, ABORT_PATIENCE_US);
  const uint32_t before = mask_irqs();
  can.queued_count = count < TX_FRAMES ? count : TX_FRAMES;
  memcpy(can.queued, frames, can.queued_count * sizeof *frames);
  on_can_tx();
  unmask_irqs(before);
}
