// Framing of the serial link. assembly/boundary/link.ts describes the messages.
#pragma once

#include "bytes.h"

// Returns true when a whole message with a good CRC has come. It stays valid until the next call.
bool link_receive(Cursor *message);

// Whether the last call found no bytes at all, so that the board may idle.
bool link_is_quiet(void);

// Starts a message of some kind. Only one can be under way at a time.
Cursor link_begin(uint8_t kind);

// Sends it. Unless it `must_arrive`, it is dropped when the line is busy.
void link_send(Cursor *message, bool must_arrive);
