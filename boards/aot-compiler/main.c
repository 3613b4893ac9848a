// aot-compiler IN.wasm OUT.aot [OUT.o]
// Compiles a module for the Cortex-M4F, to run in place from flash with bounds checks on. The object file is for
// reading.
#include <stdio.h>
#include <stdlib.h>

#include "aot_export.h"
#include "wasm_export.h"

enum { MAX_MODULE_BYTES = 1 << 20 };

static _Noreturn void fail(const char *why) {
  fprintf(stderr, "aot-compiler: %s\n", why);
  exit(EXIT_FAILURE);
}

static wasm_module_t load(const char *path) {
  static uint8_t bytes[MAX_MODULE_BYTES];
  char error[128];
  FILE *file = fopen(path, "rb");
  if (!file) fail("cannot open the module");
  const size_t size = fread(bytes, 1, sizeof bytes, file);
  fclose(file);
  wasm_module_t module = wasm_runtime_load(bytes, (uint32_t)size, error, sizeof error);
  if (!module) fail(error);
  return module;
}

int main(int argc, char **argv) {
  if (argc < 3) fail("usage: aot-compiler IN.wasm OUT.aot [OUT.o]");
  if (!wasm_runtime_init()) fail("WAMR did not start");
  AOTCompOption options = {
      .target_arch = "thumbv7em",
      .target_abi = "eabihf",
      .target_cpu = "cortex-m4",
      .is_indirect_mode = true,
      .enable_bulk_memory = true,
      .enable_bulk_memory_opt = true,
      .disable_llvm_jump_tables = true,
      .opt_level = 3,
      .size_level = 3,
      .bounds_checks = 1,
      // The firmware does not recurse, and the board measures its stack.
      .stack_bounds_checks = 0,
      .output_format = AOT_FORMAT_FILE,
  };
  aot_comp_data_t data = aot_create_comp_data(load(argv[1]), options.target_arch, false);
  aot_comp_context_t context = data ? aot_create_comp_context(data, &options) : NULL;
  if (!context || !aot_compile_wasm(context) || !aot_emit_aot_file(context, data, argv[2])) fail(aot_get_last_error());
  if (argc > 3 && !aot_emit_object_file(context, argv[3])) fail(aot_get_last_error());
  return EXIT_SUCCESS;
}
