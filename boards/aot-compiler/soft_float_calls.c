// Left to itself LLVM would call a library, which code that runs in place cannot reach, and would give up half of the
// registers for each call. These calls are a single jump within the module, and give up eight.
#include "soft_float_calls.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

// host/ecu/boards/riscv.ts keeps the routines to these registers.
#define CLOBBERED "~{x1},~{x6},~{x12},~{x13},~{x14},~{x15}"

static const uint32_t SIGN = 0x80000000, INFINITE = 0x7f800000;

// Floats are handled as their bits.
typedef struct {
  LLVMBuilderRef builder;
  LLVMTypeRef word;
} Lowering;

static LLVMValueRef constant(const Lowering *to, uint32_t value) {
  return LLVMConstInt(to->word, value, false);
}

static LLVMValueRef bits_of(const Lowering *to, LLVMValueRef instruction, unsigned operand) {
  return LLVMBuildBitCast(to->builder, LLVMGetOperand(instruction, operand), to->word, "");
}

static LLVMValueRef negated(const Lowering *to, LLVMValueRef x) {
  return LLVMBuildXor(to->builder, x, constant(to, SIGN), "");
}

static LLVMValueRef magnitude(const Lowering *to, LLVMValueRef x) {
  return LLVMBuildAnd(to->builder, x, constant(to, ~SIGN), "");
}

static LLVMValueRef test(const Lowering *to, LLVMIntPredicate predicate, LLVMValueRef x, uint32_t value) {
  return LLVMBuildICmp(to->builder, predicate, x, constant(to, value), "");
}

// `b` is NULL for a routine with one argument.
static LLVMValueRef call(const Lowering *to, const char *routine, LLVMValueRef a, LLVMValueRef b) {
  const char *constraints = b ? "={x10},={x11},{x10},{x11}," CLOBBERED : "={x10},={x11},{x10}," CLOBBERED;
  char text[64];
  snprintf(text, sizeof text, "jal soft_%s", routine);
  LLVMTypeRef words[] = {to->word, to->word};
  LLVMTypeRef results = LLVMStructTypeInContext(LLVMGetTypeContext(to->word), words, 2, false);
  LLVMTypeRef type = LLVMFunctionType(results, words, b ? 2 : 1, false);
  LLVMValueRef code = LLVMGetInlineAsm(type, text, strlen(text), constraints, strlen(constraints), false, false,
                                       LLVMInlineAsmDialectATT, false);
  LLVMValueRef result = LLVMBuildCall2(to->builder, type, code, (LLVMValueRef[]){a, b}, b ? 2 : 1, "");
  return LLVMBuildExtractValue(to->builder, result, 0, "");
}

// What lies below a constant is one range of bits, or two if that takes in both signs.
static LLVMValueRef is_below(const Lowering *to, LLVMValueRef x, uint32_t limit, bool or_equal) {
  const uint32_t size = limit & ~SIGN;
  if (size > INFINITE || (limit == (SIGN | INFINITE) && !or_equal)) return test(to, LLVMIntULT, x, 0);
  if (size == 0 ? or_equal : limit < SIGN) {
    return LLVMBuildAnd(to->builder, test(to, or_equal ? LLVMIntSLE : LLVMIntSLT, x, size),
                        test(to, LLVMIntULE, x, SIGN | INFINITE), "");
  }
  const uint32_t first = (SIGN | size) + !or_equal;
  return test(to, LLVMIntULE, LLVMBuildSub(to->builder, x, constant(to, first), ""), (SIGN | INFINITE) - first);
}

static LLVMValueRef is_less(const Lowering *to, LLVMValueRef a, LLVMValueRef b, bool or_equal) {
  if (LLVMIsAConstantInt(b)) return is_below(to, a, (uint32_t)LLVMConstIntGetZExtValue(b), or_equal);
  if (LLVMIsAConstantInt(a)) return is_less(to, negated(to, b), negated(to, a), or_equal);
  return test(to, LLVMIntNE, call(to, or_equal ? "less_or_equal" : "less", a, b), 0);
}

static LLVMValueRef is_number(const Lowering *to, LLVMValueRef x) {
  return test(to, LLVMIntULE, magnitude(to, x), INFINITE);
}

static LLVMValueRef is_equal(const Lowering *to, LLVMValueRef a, LLVMValueRef b) {
  LLVMValueRef are_zeros = test(to, LLVMIntEQ, magnitude(to, LLVMBuildOr(to->builder, a, b, "")), 0);
  if (LLVMIsNull(b)) return are_zeros;
  LLVMValueRef is_same = LLVMBuildICmp(to->builder, LLVMIntEQ, a, b, "");
  return LLVMBuildOr(to->builder, LLVMBuildAnd(to->builder, is_same, is_number(to, b), ""), are_zeros, "");
}

static LLVMValueRef compare(const Lowering *to, LLVMRealPredicate predicate, LLVMValueRef a, LLVMValueRef b) {
  switch (predicate) {
  case LLVMRealPredicateFalse:
    return test(to, LLVMIntULT, a, 0);
  case LLVMRealOEQ:
    return is_equal(to, a, b);
  case LLVMRealOLT:
  case LLVMRealOLE:
    return is_less(to, a, b, predicate == LLVMRealOLE);
  case LLVMRealOGT:
  case LLVMRealOGE:
    return is_less(to, b, a, predicate == LLVMRealOGE);
  case LLVMRealONE:
    return LLVMBuildXor(to->builder, compare(to, LLVMRealORD, a, b), is_equal(to, a, b), "");
  case LLVMRealORD:
    return LLVMBuildAnd(to->builder, is_number(to, a), is_number(to, b), "");
  default:
    // Each predicate that holds for a NaN is the opposite of one that does not.
    return LLVMBuildNot(to->builder, compare(to, LLVMRealPredicateTrue - predicate, a, b), "");
  }
}

static LLVMValueRef from_integer(const Lowering *to, LLVMValueRef conversion, bool is_signed) {
  LLVMValueRef value = LLVMBuildIntCast2(to->builder, LLVMGetOperand(conversion, 0), to->word, is_signed, "");
  return call(to, is_signed ? "from_signed" : "from_unsigned", value, NULL);
}

static bool calls(LLVMValueRef instruction, const char *name) {
  size_t length;
  return strcmp(LLVMGetValueName2(LLVMGetCalledValue(instruction), &length), name) == 0;
}

// No float, but LLVM would look it up in a table, which is as far out of reach as a library.
static LLVMValueRef count_trailing_zeros(const Lowering *to, LLVMValueRef at) {
  LLVMValueRef x = LLVMGetOperand(at, 0), less = LLVMBuildSub(to->builder, x, constant(to, 1), "");
  LLVMValueRef ones = LLVMBuildAnd(to->builder, LLVMBuildNot(to->builder, x, ""), less, "");
  LLVMTypeRef word = to->word;
  LLVMValueRef count = LLVMGetIntrinsicDeclaration(LLVMGetGlobalParent(LLVMGetCalledValue(at)),
                                                   LLVMLookupIntrinsicID("llvm.ctpop", strlen("llvm.ctpop")), &word, 1);
  return LLVMBuildCall2(to->builder, LLVMGlobalGetValueType(count), count, &ones, 1, "");
}

static LLVMValueRef lower_intrinsic(const Lowering *to, LLVMValueRef at) {
  if (calls(at, "llvm.cttz.i32")) return count_trailing_zeros(to, at);
  if (calls(at, "llvm.sqrt.f32")) return call(to, "root", bits_of(to, at, 0), NULL);
  if (calls(at, "llvm.fptosi.sat.i32.f32")) return call(to, "to_signed", bits_of(to, at, 0), NULL);
  if (calls(at, "llvm.fptoui.sat.i32.f32")) return call(to, "to_unsigned", bits_of(to, at, 0), NULL);
  return NULL;
}

// What is wider than a word is left alone, and so fails to load rather than giving a wrong answer.
static bool is_narrow(LLVMValueRef value) {
  LLVMTypeRef type = LLVMTypeOf(value);
  const LLVMTypeKind kind = LLVMGetTypeKind(type);
  return kind == LLVMFloatTypeKind || (kind == LLVMIntegerTypeKind && LLVMGetIntTypeWidth(type) <= 32);
}

// Returns the result as an integer, or NULL for what needs no help.
static LLVMValueRef lower(const Lowering *to, LLVMValueRef at) {
  if (!is_narrow(at) || LLVMGetNumOperands(at) == 0 || !is_narrow(LLVMGetOperand(at, 0))) return NULL;
  switch (LLVMGetInstructionOpcode(at)) {
  case LLVMFAdd:
    return call(to, "add", bits_of(to, at, 0), bits_of(to, at, 1));
  case LLVMFSub:
    return call(to, "add", bits_of(to, at, 0), negated(to, bits_of(to, at, 1)));
  case LLVMFMul:
    return call(to, "multiply", bits_of(to, at, 0), bits_of(to, at, 1));
  case LLVMFDiv:
    return call(to, "divide", bits_of(to, at, 0), bits_of(to, at, 1));
  case LLVMFCmp:
    return compare(to, LLVMGetFCmpPredicate(at), bits_of(to, at, 0), bits_of(to, at, 1));
  case LLVMSIToFP:
    return from_integer(to, at, true);
  case LLVMUIToFP:
    return from_integer(to, at, false);
  case LLVMFPToSI:
    return call(to, "to_signed", bits_of(to, at, 0), NULL);
  case LLVMFPToUI:
    return call(to, "to_unsigned", bits_of(to, at, 0), NULL);
  case LLVMCall:
    return lower_intrinsic(to, at);
  default:
    return NULL;
  }
}

static void lower_block(const Lowering *to, LLVMBasicBlockRef block) {
  for (LLVMValueRef at = LLVMGetFirstInstruction(block), next; at; at = next) {
    next = LLVMGetNextInstruction(at);
    LLVMPositionBuilderBefore(to->builder, at);
    LLVMValueRef result = lower(to, at);
    if (!result) continue;
    LLVMReplaceAllUsesWith(at, LLVMBuildTruncOrBitCast(to->builder, result, LLVMTypeOf(at), ""));
    LLVMInstructionEraseFromParent(at);
  }
}

void call_soft_float(LLVMModuleRef module, const char *assembly) {
  LLVMContextRef context = LLVMGetModuleContext(module);
  const Lowering to = {LLVMCreateBuilderInContext(context), LLVMInt32TypeInContext(context)};
  LLVMAppendModuleInlineAsm(module, assembly, strlen(assembly));
  for (LLVMValueRef function = LLVMGetFirstFunction(module); function; function = LLVMGetNextFunction(function)) {
    for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function); block; block = LLVMGetNextBasicBlock(block))
      lower_block(&to, block);
  }
  LLVMDisposeBuilder(to.builder);
}
