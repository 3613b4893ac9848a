// Between the Linux board's files.
#pragma once

#include "board.h"

// Prints the message with the system's reason, if there is one, and exits.
_Noreturn void die(const char *what, const char *name);

// ports.c. A port is a serial device; "pty:PATH", for a new pseudo-terminal with a symbolic link to it at PATH; or
// "fd:N", for a descriptor that is already open. None blocks on reading.
int port_open(const char *name);
bool port_has_baud(uint32_t baud);
void port_set_baud(int port, uint32_t baud);
size_t port_read(int port, void *bytes, size_t capacity);

// flash.c. Without a file, the slots last only as long as the program.
void flash_open(const char *path);

// One of the two ways to a CAN bus.
typedef struct {
  int (*open)(const char *name);
  void (*configure)(int port, const BoardSettings *settings);
  bool (*receive)(int port, CanFrame *frame);
  void (*send)(int port, const CanFrame *frames, size_t count);
} CanDriver;

extern const CanDriver SOCKETCAN, SLCAN;

// slcan.c. Call it before the adapter is opened.
void slcan_set_baud(uint32_t baud);
