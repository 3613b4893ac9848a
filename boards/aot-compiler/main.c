// aot-compiler IN.wasm OUT.aot|OUT.o
// Compiles a module for the Cortex-M4F, to run in place from flash with bounds checks on. The object file is for
// reading and profiling.
#include <llvm-c/Analysis.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "aot_compiler.h"
#include "aot_emit_aot_file.h"
#include "tune.h"
#include "wasm_export.h"

enum { MAX_MODULE_BYTES = 1 << 20, MAX_FUNCTIONS = 4096 };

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

static void tune_and_optimise(AOTCompContext *context) {
  static Function functions[MAX_FUNCTIONS];
  const AOTCompData *data = context->comp_data;
  const AOTMemory *memory = &data->memories[0];
  if (data->func_count > MAX_FUNCTIONS) fail("the module has too many functions");
  if (memory->num_bytes_per_page != 0x10000 || memory->init_page_count != 1 || memory->max_page_count != 1)
    fail("the module must have one page of memory");
  if (data->table_init_data_count > 0) fail("the module must have no table of functions");
  for (uint32_t i = 0; i < data->func_count; i++) {
    const uint32_t index = data->import_func_count + i;
    functions[i] = (Function){context->func_ctxes[i]->func, index == data->start_func_index};
    for (uint32_t k = 0; k < data->wasm_module->export_count; k++) {
      const WASMExport *export = &data->wasm_module->exports[k];
      if (export->kind == EXPORT_KIND_FUNC && export->index == index) functions[i].is_exported = true;
    }
  }
  tune(context->module, functions, data->func_count, data->import_func_count);
  if (LLVMVerifyModule(context->module, LLVMPrintMessageAction, NULL)) fail("tuning has broken the code");
  aot_apply_llvm_new_pass_manager(context, context->module);
}

int main(int argc, char **argv) {
  if (argc < 3) fail("usage: aot-compiler IN.wasm OUT.aot|OUT.o");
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
  WASMModule *module = (WASMModule *)load(argv[1]);
  // WAMR takes `memory.size` as a sign that the memory may move. One page at most, checked in tune_and_optimise,
  // cannot.
  module->possible_memory_grow = false;
  AOTCompData *data = aot_create_comp_data(module, options.target_arch, false);
  AOTCompContext *context = data ? aot_create_comp_context(data, &options) : NULL;
  if (!context) fail(aot_get_last_error());
  context->optimize = false;
  if (!aot_compile_wasm(context)) fail(aot_get_last_error());
  tune_and_optimise(context);
  const char *ending = strrchr(argv[2], '.');
  const bool is_object = ending && strcmp(ending, ".o") == 0;
  if (!(is_object ? aot_emit_object_file(context, argv[2]) : aot_emit_aot_file(context, data, argv[2])))
    fail(aot_get_last_error());
  return EXIT_SUCCESS;
}
