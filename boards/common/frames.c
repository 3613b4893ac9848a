#include "frames.h"

void frames_decode(Frames *frames, Cursor *from) {
  for (uint32_t left = cursor_get(from, 1); left > 0; left--) {
    CanFrame frame = {0};
    frame.id = cursor_get(from, 4);
    frame.length = cursor_get(from, 1);
    if (frame.length > sizeof frame.data) from->has_overrun = true;
    cursor_get_bytes(from, frame.data, frame.length);
    if (!from->has_overrun && frames->count < MAX_FRAMES) frames->at[frames->count++] = frame;
  }
}

void frames_encode(const Frames *frames, Cursor *to) {
  cursor_put(to, frames->count, 1);
  for (uint32_t i = 0; i < frames->count; i++) {
    cursor_put(to, frames->at[i].id, 4);
    cursor_put(to, frames->at[i].length, 1);
    cursor_put_bytes(to, frames->at[i].data, frames->at[i].length);
  }
}
