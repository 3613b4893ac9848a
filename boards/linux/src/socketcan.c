// A SocketCAN interface. Its bit rate is set outside, with `ip link`.
#include <linux/can.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "linux.h"

_Static_assert(CAN_EFF_FLAG == FRAME_FLAG_EXTENDED && CAN_RTR_FLAG == FRAME_FLAG_REMOTE &&
                   CAN_ERR_FLAG == FRAME_FLAG_ERROR && CAN_ERR_BUSOFF == FRAME_FLAG_BUS_OFF,
               "identifiers pass through unchanged");

static int open_interface(const char *name) {
  if (strncmp(name, "fd:", 3) == 0) return port_open(name);
  const struct sockaddr_can address = {.can_family = AF_CAN, .can_ifindex = (int)if_nametoindex(name)};
  const int port = address.can_ifindex ? socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK, CAN_RAW) : -1;
  if (port < 0 || bind(port, (const struct sockaddr *)&address, sizeof address) != 0)
    die("cannot open the CAN interface", name);
  const can_err_mask_t errors = CAN_ERR_BUSOFF;
  setsockopt(port, SOL_CAN_RAW, CAN_RAW_ERR_FILTER, &errors, sizeof errors);
  // Frames cannot be called back from the kernel. Its smallest buffer keeps few of them waiting to go stale.
  const int least = 0;
  setsockopt(port, SOL_SOCKET, SO_SNDBUF, &least, sizeof least);
  return port;
}

static void configure(int port, const BoardSettings *settings) {
  struct can_filter filters[IMAGE_MAX_FILTERS];
  for (uint32_t i = 0; i < settings->filter_count; i++) {
    filters[i] = (struct can_filter){settings->filters[i].id, settings->filters[i].mask};
  }
  setsockopt(port, SOL_CAN_RAW, CAN_RAW_FILTER, filters, settings->filter_count * sizeof *filters);
}

static bool receive(int port, CanFrame *frame) {
  struct can_frame raw;
  if (read(port, &raw, sizeof raw) != sizeof raw || raw.can_dlc > CAN_MAX_DLEN) return false;
  *frame = (CanFrame){.id = raw.can_id, .length = raw.can_dlc};
  memcpy(frame->data, raw.data, raw.can_dlc);
  return true;
}

static void send_frames(int port, const CanFrame *frames, size_t count) {
  for (size_t i = 0; i < count; i++) {
    struct can_frame raw = {.can_id = frames[i].id, .can_dlc = (uint8_t)frames[i].length};
    memcpy(raw.data, frames[i].data, sizeof raw.data);
    if (write(port, &raw, sizeof raw) != sizeof raw) return;
  }
}

const CanDriver SOCKETCAN = {open_interface, configure, receive, send_frames};
