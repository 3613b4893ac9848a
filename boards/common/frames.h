// A list of CAN frames, and its encoding on the link.
#pragma once

#include "board.h"
#include "bytes.h"

enum { MAX_FRAMES = MAILBOX_BYTES / FRAME_BYTES };

typedef struct {
  uint32_t count;
  CanFrame at[MAX_FRAMES];
} Frames;

// Appends those from the cursor that there is room for.
void frames_decode(Frames *frames, Cursor *from);
void frames_encode(const Frames *frames, Cursor *to);
