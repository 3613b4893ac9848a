#pragma once

#include <llvm-c/Core.h>

/** Adds the assembly of boards/riscv/soft_float.c to optimised code, and turns each operation on floats into a call. */
void call_soft_float(LLVMModuleRef module, const char *assembly);
