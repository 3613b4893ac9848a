// The ECU module under WAMR. assembly/boundary/calls.ts describes its calls. A trap ends in `failsafe_trip`.
#pragma once

#include "board.h"

typedef enum {
  CALL_START,
  CALL_RECEIVE_GNSS,
  CALL_RECEIVE_CAN,
  CALL_TICK,
  CALL_PLAN,
  CALL_STATE,
  CALL_IMAGE_STATE,
  CALL_WILL,
  CALL_QP_START,
  CALL_QP_LOAD,
  CALL_QP_SOLVE,
  CALL_QP_RESULT,
  CALL_MAILBOX,
  CALL_COUNT,
} Call;

void ecu_load(void);

// Starts the firmware afresh on an image, which must stay where it is.
void ecu_start(const uint8_t *image, uint32_t image_bytes);

// Arguments that the call does not have are ignored.
uint32_t ecu_call(Call call, uint32_t first, uint32_t second);

uint8_t *ecu_mailbox(void);
uint32_t ecu_pool_used(void);
