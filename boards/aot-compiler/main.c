// aot-compiler IN.wasm OUT.aot|OUT.o [SOFT_FLOAT.s]
// Compiles a module to run in place from flash with bounds checks on: for the Cortex-M4F, or, given the assembly of
// boards/riscv/soft_float.c, for RV32IMAC. The object file is for reading and profiling.
#include <llvm-c/Analysis.h>
#include <llvm-c/Target.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "aot_compiler.h"
#include "aot_emit_aot_file.h"
#include "soft_float_calls.h"
#include "tune.h"
#include "wasm_export.h"

enum { MAX_FILE_BYTES = 1 << 20, MAX_FUNCTIONS = 4096 };

static _Noreturn void fail(const char *why) {
  fprintf(stderr, "aot-compiler: %s\n", why);
  exit(EXIT_FAILURE);
}

// WAMR leaves out the bounds check of an address in a local that it has checked before. But it credits the check to the
// local even if that was set between being read and being used. The linker puts this in place of its look-up, so every
// access is checked, and LLVM drops the checks that really are repeats.
bool __wrap_aot_checked_addr_list_find(AOTFuncContext *function, uint32_t local, uint64_t offset, uint32_t bytes) {
  (void)function, (void)local, (void)offset, (void)bytes;
  return false;
}

// With a zero after it.
static void *read_file(const char *path, size_t *size) {
  void *bytes = calloc(MAX_FILE_BYTES + 1, 1);
  FILE *file = fopen(path, "rb");
  if (!bytes || !file) fail("cannot open an input");
  *size = fread(bytes, 1, MAX_FILE_BYTES, file);
  fclose(file);
  return bytes;
}

static wasm_module_t load(const char *path) {
  char error[128];
  size_t size;
  uint8_t *bytes = read_file(path, &size);
  wasm_module_t module = wasm_runtime_load(bytes, (uint32_t)size, error, sizeof error);
  if (!module) fail(error);
  return module;
}

static void verify(const AOTCompContext *context) {
  if (LLVMVerifyModule(context->module, LLVMPrintMessageAction, NULL)) fail("tuning has broken the code");
}

static void tune_and_optimise(AOTCompContext *context, const char *soft_float) {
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
  tune(context->module, functions, data->func_count, data->import_func_count, soft_float != NULL);
  verify(context);
  aot_apply_llvm_new_pass_manager(context, context->module);
  if (soft_float) call_soft_float(context->module, soft_float);
  verify(context);
}

int main(int argc, char **argv) {
  if (argc < 3) fail("usage: aot-compiler IN.wasm OUT.aot|OUT.o [SOFT_FLOAT.s]");
  size_t size;
  const char *soft_float = argc > 3 ? read_file(argv[3], &size) : NULL;
  LLVMInitializeAllAsmParsers();
  if (!wasm_runtime_init()) fail("WAMR did not start");
  AOTCompOption options = {
      .target_arch = soft_float ? "riscv32" : "thumbv7em",
      .target_abi = soft_float ? "ilp32" : "eabihf",
      .target_cpu = soft_float ? "generic-rv32" : "cortex-m4",
      .cpu_features = soft_float ? "+m,+a,+c" : NULL,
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
  tune_and_optimise(context, soft_float);
  const char *ending = strrchr(argv[2], '.');
  const bool is_object = ending && strcmp(ending, ".o") == 0;
  if (!(is_object ? aot_emit_object_file(context, argv[2]) : aot_emit_aot_file(context, data, argv[2])))
    fail(aot_get_last_error());
  return EXIT_SUCCESS;
}
