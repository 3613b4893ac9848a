// WAMR on bare metal: one thread, no C heap, and "mapped" memory handed out once from static blocks.
#include "platform_api_vmcore.h"

#ifndef PAGE_SECTION
#define PAGE_SECTION ".bss.page"
#endif

// The module's one page, and a little for WAMR's table of helper functions.
static uint8_t page[65536] __attribute__((aligned(16), section(PAGE_SECTION)));
static uint8_t table[512] __attribute__((aligned(16)));

void *os_mmap(void *hint, size_t size, int protection, int flags, os_file_handle file) {
  static bool is_taken[2];
  (void)hint, (void)protection, (void)flags, (void)file;
  const bool needs_page = size > sizeof table;
  if (size > sizeof page || is_taken[needs_page]) return NULL;
  is_taken[needs_page] = true;
  return memset(needs_page ? page : table, 0, size);
}

void *os_mremap(void *block, size_t old_size, size_t new_size) {
  (void)block, (void)old_size, (void)new_size;
  return NULL;
}

void os_munmap(void *block, size_t size) {
  (void)block, (void)size;
}

int os_mprotect(void *block, size_t size, int protection) {
  (void)block, (void)size, (void)protection;
  return 0;
}

void *os_malloc(unsigned size) {
  (void)size;
  return NULL;
}

void *os_realloc(void *block, unsigned size) {
  (void)block, (void)size;
  return NULL;
}

void os_free(void *block) {
  (void)block;
}

// newlib's snprintf, which WAMR uses for its messages, links to this but never needs it.
void *_sbrk(ptrdiff_t increment) {
  (void)increment;
  return (void *)-1;
}

int bh_platform_init(void) {
  return 0;
}

void bh_platform_destroy(void) {}

int os_printf(const char *format, ...) {
  (void)format;
  return 0;
}

int os_vprintf(const char *format, va_list arguments) {
  (void)format, (void)arguments;
  return 0;
}

uint64 os_time_get_boot_us(void) {
  return 0;
}

korp_tid os_self_thread(void) {
  return 1;
}

uint8 *os_thread_get_stack_boundary(void) {
  return NULL;
}

void os_thread_jit_write_protect_np(bool is_enabled) {
  (void)is_enabled;
}

static int no_lock(korp_mutex *mutex) {
  (void)mutex;
  return 0;
}

int os_mutex_init(korp_mutex *mutex) __attribute__((alias("no_lock")));
int os_mutex_destroy(korp_mutex *mutex) __attribute__((alias("no_lock")));
int os_mutex_lock(korp_mutex *mutex) __attribute__((alias("no_lock")));
int os_mutex_unlock(korp_mutex *mutex) __attribute__((alias("no_lock")));

void os_dcache_flush(void) {}

void os_icache_flush(void *start, size_t count) {
  (void)start, (void)count;
}
