#pragma once

#include <llvm-c/Core.h>
#include <stdbool.h>
#include <stdint.h>

/** Of a Wasm function that the module defines. */
typedef struct {
  LLVMValueRef code;
  bool is_exported;
} Function;

/** Rewrites WAMR's unoptimised code for a module with exactly one page of memory. */
void tune(LLVMModuleRef module, const Function *functions, uint32_t count, uint32_t imports, bool aligns_integers);
