// Each handler reads a request and writes the fields of its reply.
#include "requests.h"

#include <string.h>

#include "ecu.h"
#include "link.h"
#include "start_count.h"

enum { RESTARTING_MODES = MODE_RESTART | MODE_TUNNEL_CAN | MODE_TUNNEL_GNSS | MODE_LOCK_STEP | MODE_TRIAL };

static Refusal tell_info(const App *app, Cursor *reply) {
  const uint32_t info[INFO_COUNT] = {
      [INFO_VERSION] = LINK_VERSION,           [INFO_IMAGE_BYTES] = app->slots.image_bytes,
      [INFO_MODULE_CRC] = MODULE_CRC,          [INFO_TICK_MAX] = app->meter.tick_max,
      [INFO_SLICE_MAX] = app->meter.slice_max, [INFO_REPLAN_MAX] = app->meter.replan_max,
      [INFO_QP_WORK] = app->meter.qp_work,     [INFO_STACK_USED] = board_stack_used(),
      [INFO_POOL_USED] = ecu_pool_used(),      [INFO_IS_IMAGE_SET_ASIDE] = app->is_image_set_aside,
  };
  cursor_put_bytes(reply, info, sizeof info);
  return REFUSAL_NONE;
}

// Whatever the firmware has learnt from simulated input must not carry over to a real vehicle, so leaving such a mode
// restarts it too.
static Refusal set_mode(App *app, Cursor *request) {
  const uint32_t mode = cursor_get(request, 1);
  const bool must_restart = (mode | app->mode) & RESTARTING_MODES;
  if (request->has_overrun) return REFUSAL_MALFORMED;
  if (mode & ~app->mode & MODE_TRIAL) return REFUSAL_NO_TRIAL;
  if (must_restart && app_is_steering(app)) return REFUSAL_STEERING;
  app->mode = mode & ~(uint32_t)MODE_RESTART;
  if (must_restart) app_restart(app);
  return REFUSAL_NONE;
}

static void await_gnss(Step *step) {
  uint32_t first_us;
  for (size_t count = 0;; board_idle(TIMING_TICK_US)) {
    count += board_gnss_read(step->gnss + count, step->gnss_count - count, &first_us);
    if (count == step->gnss_count) return;
  }
}

static int32_t reckoned_us(uint32_t instructions) {
  return (int32_t)(instructions / LINK_PACED_INSTRUCTIONS_PER_US);
}

static void plan_until_tick(App *app) {
  Step *step = &app->step;
  const uint32_t max_slices = step->slices;
  int32_t left_us = TIMING_TICK_US - reckoned_us(app->tick_work);
  bool has_work = true;
  for (step->slices = 0; has_work && step->slices < max_slices; step->slices++) {
    if ((app->mode & MODE_PACED) && !pacer_has_room(&app->pacer, step->slices, left_us)) return;
    const uint32_t before = board_instructions();
    has_work = step_plan(&app->meter, true);
    const int32_t took_us = reckoned_us(board_instructions() - before);
    pacer_note_slice(&app->pacer, took_us);
    left_us -= took_us;
    board_alive(PACE_LOCK_STEP);
  }
}

static Refusal run_step(App *app, Cursor *request, Cursor *reply) {
  Step *step = &app->step;
  const bool is_on_port = step_decode(step, request);
  if (request->has_overrun) return REFUSAL_MALFORMED;
  if (is_on_port) await_gnss(step);

  plan_until_tick(app);
  const uint32_t before = board_instructions();
  step_tick(step, &app->meter);
  app->tick_work = board_instructions() - before;
  pacer_note_tick(&app->pacer);
  cursor_put(reply, step->slices, 1);
  frames_encode(&step->sent, reply);
  return REFUSAL_NONE;
}

static uint32_t solve_qp(Meter *meter) {
  uint32_t status = QP_STATUS_RUNNING;
  for (; status == QP_STATUS_RUNNING; board_alive(PACE_LOCK_STEP)) {
    const uint32_t before = board_instructions();
    status = ecu_call(CALL_QP_SOLVE, 0, 0);
    meter->qp_work += board_instructions() - before;
  }
  return status;
}

static Refusal call_qp(App *app, Cursor *request, Cursor *reply) {
  static const Call CALLS[] = {CALL_QP_START, CALL_QP_LOAD, CALL_QP_SOLVE, CALL_QP_RESULT};
  const uint32_t call = cursor_get(request, 1);
  const uint32_t first = cursor_get(request, 4);
  const uint32_t second = cursor_get(request, 4);
  if (request->has_overrun || call > QP_CALL_RESULT || cursor_left(request) > MAILBOX_BYTES) return REFUSAL_MALFORMED;
  // The count for a problem has its set-up and its way in through the mailbox, as well as the solving.
  const uint32_t before = board_instructions();
  cursor_get_bytes(request, ecu_mailbox(), cursor_left(request));
  cursor_put(reply, call == QP_CALL_SOLVE ? solve_qp(&app->meter) : ecu_call(CALLS[call], first, second), 4);
  if (call == QP_CALL_START) app->meter.qp_work = 0;
  if (call == QP_CALL_START || call == QP_CALL_LOAD) app->meter.qp_work += board_instructions() - before;
  if (call == QP_CALL_RESULT) cursor_put_bytes(reply, ecu_mailbox(), MAILBOX_BYTES);
  return REFUSAL_NONE;
}

static Refusal begin_upload(App *app, Cursor *request) {
  if (app_is_steering(app)) return REFUSAL_STEERING;
  // A trial runs from the slot that is about to be erased.
  app->mode &= ~(uint32_t)MODE_TRIAL;
  const Refusal refusal = slots_begin(&app->slots, cursor_get(request, 4));
  app_restart(app);
  return refusal;
}

static Refusal write_chunk(App *app, Cursor *request) {
  const uint32_t offset = cursor_get(request, 4);
  return request->has_overrun ? REFUSAL_MALFORMED : slots_write(&app->slots, offset, request->at, cursor_left(request));
}

static ImageState try_image(const uint8_t *image, uint32_t image_bytes) {
  ecu_start(image, image_bytes);
  while (ecu_call(CALL_IMAGE_STATE, 0, 0) == IMAGE_STATE_CHECKING) {
    ecu_call(CALL_PLAN, 0, 0);
    board_alive(PACE_RELEASED);
  }
  return (ImageState)ecu_call(CALL_IMAGE_STATE, 0, 0);
}

static Refusal commit(App *app, uint32_t crc) {
  const Refusal refusal = slots_commit(&app->slots, crc);
  if (refusal != REFUSAL_NONE) return refusal;
  app->is_image_set_aside = false;
  start_count_clear();
  return REFUSAL_NONE;
}

static Refusal begin_trial(App *app, const uint8_t *image) {
  app->trial = (Image){image, app->slots.upload_bytes};
  app->mode = MODE_TRIAL | MODE_TUNNEL_CAN | MODE_TUNNEL_GNSS;
  return REFUSAL_NONE;
}

static Refusal end_upload(App *app, bool is_trial, Cursor *request, Cursor *reply) {
  if (app->slots.upload_bytes == 0) return REFUSAL_MALFORMED;
  const uint32_t crc = cursor_get(request, 4);
  const uint8_t *image = slots_uploaded(&app->slots, crc);
  Refusal refusal = REFUSAL_DAMAGED;
  if (image) {
    const ImageState state = try_image(image, app->slots.upload_bytes);
    cursor_put(reply, state, 1);
    refusal = state != IMAGE_STATE_GOOD ? REFUSAL_BAD_IMAGE : is_trial ? begin_trial(app, image) : commit(app, crc);
  }
  app->slots.upload_bytes = 0;
  app_restart(app);
  return refusal;
}

static Refusal read_image(const App *app, Cursor *request, Cursor *reply) {
  const uint32_t offset = cursor_get(request, 4);
  if (offset >= app->slots.image_bytes) return REFUSAL_MALFORMED;
  const uint32_t left = app->slots.image_bytes - offset;
  cursor_put_bytes(reply, app->slots.image + offset, left < LINK_CHUNK_BYTES ? left : LINK_CHUNK_BYTES);
  return REFUSAL_NONE;
}

static void take_input(App *app, Cursor *request) {
  Step *step = &app->step;
  const uint32_t count = cursor_get(request, 2);
  if (count > cursor_left(request) || (app->mode & MODE_LOCK_STEP)) return;
  if ((app->mode & MODE_TUNNEL_GNSS) && count <= sizeof step->gnss - step->gnss_count) {
    if (step->gnss_count == 0) app->gnss_first_us = board_time_us();
    memcpy(step->gnss + step->gnss_count, request->at, count);
    step->gnss_count += count;
  }
  request->at += count;
  if (app->mode & MODE_TUNNEL_CAN) frames_decode(&step->received, request);
}

// It goes ahead of the bus's frames, and takes the place of one that waits, so that it crowds none of them out.
static Refusal take_nudge(App *app, Cursor *request) {
  CanFrame frame = {.id = FRAME_FLAG_ERROR | FRAME_FLAG_LINK_NUDGE, .length = sizeof frame.data};
  if (cursor_left(request) != sizeof frame.data || !app_is_live(app)) return REFUSAL_MALFORMED;
  cursor_get_bytes(request, frame.data, sizeof frame.data);
  app->step.received.at[0] = frame;
  app->step.received.count = 1;
  return REFUSAL_NONE;
}

static Refusal dispatch(App *app, uint32_t kind, Cursor *request, Cursor *reply) {
  const bool is_lock_step = app->mode & MODE_LOCK_STEP;
  switch (kind) {
  case REQUEST_INFO:
    return tell_info(app, reply);
  case REQUEST_SET_MODE:
    return set_mode(app, request);
  case REQUEST_STEP:
    return is_lock_step ? run_step(app, request, reply) : REFUSAL_MALFORMED;
  case REQUEST_QP:
    return is_lock_step ? call_qp(app, request, reply) : REFUSAL_MALFORMED;
  case REQUEST_BEGIN_UPLOAD:
    return begin_upload(app, request);
  case REQUEST_UPLOAD_CHUNK:
    return write_chunk(app, request);
  case REQUEST_END_UPLOAD:
  case REQUEST_TRY_UPLOAD:
    return end_upload(app, kind == REQUEST_TRY_UPLOAD, request, reply);
  case REQUEST_READ_IMAGE:
    return read_image(app, request, reply);
  case REQUEST_NUDGE:
    return take_nudge(app, request);
  default:
    return REFUSAL_MALFORMED;
  }
}

void serve_request(App *app, Cursor *request) {
  static uint8_t fields[MAILBOX_BYTES + 4];
  const uint32_t kind = cursor_get(request, 1);
  if (kind == REQUEST_INPUT) {
    take_input(app, request);
    return;
  }
  Cursor written = cursor_over(fields, sizeof fields);
  const Refusal refusal = dispatch(app, kind, request, &written);
  Cursor reply = link_begin(NOTICE_REPLY);
  cursor_put(&reply, kind, 1);
  cursor_put(&reply, refusal, 1);
  cursor_put_bytes(&reply, fields, (size_t)(written.at - fields));
  link_send(&reply, true);
}
