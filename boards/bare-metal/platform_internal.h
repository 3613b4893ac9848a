// The types that WAMR asks of a platform. There are no threads and no files here.
#pragma once

#include <assert.h>
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define BH_APPLET_PRESERVED_STACK_SIZE 0
#define BH_THREAD_DEFAULT_PRIORITY 0

typedef int korp_tid, korp_thread, korp_mutex, korp_cond, korp_rwlock, korp_sem;
typedef int os_file_handle, os_raw_file_handle, os_poll_file_handle, os_timespec;
typedef unsigned os_nfds_t;
typedef void *os_dir_stream;

static inline os_file_handle os_get_invalid_handle(void) {
  return -1;
}

// WAMR rounds a small table up to this, so a small page wastes little.
static inline int os_getpagesize(void) {
  return 64;
}
