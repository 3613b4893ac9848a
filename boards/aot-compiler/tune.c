// WAMR's code is right for any module on any processor. These rewrites use what is known of ours: one page that never
// grows, aligned floats, and a board that resets after any trap. Each finds its instructions by the names that the
// pinned WAMR gives them; one that finds nothing leaves slower code, and every check in place.
#include "tune.h"

#include <string.h>

enum { PAGE_BYTES = 0x10000, CHECK_GRAIN = 0x100 };

typedef struct {
  LLVMModuleRef module;
  LLVMContextRef context;
  LLVMBuilderRef builder;
  const Function *functions;
  uint32_t count;
  uint32_t imports;
  bool aligns_integers;
} Tuner;

static bool is_named(LLVMValueRef value, const char *prefix) {
  size_t length;
  return strncmp(LLVMGetValueName2(value, &length), prefix, strlen(prefix)) == 0;
}

static LLVMValueRef call_intrinsic(const Tuner *tuner, const char *name, LLVMTypeRef *types, size_t type_count,
                                   LLVMValueRef argument) {
  const unsigned id = LLVMLookupIntrinsicID(name, strlen(name));
  return LLVMBuildCall2(tuner->builder, LLVMIntrinsicGetType(tuner->context, id, types, type_count),
                        LLVMGetIntrinsicDeclaration(tuner->module, id, types, type_count), &argument, argument != NULL,
                        "");
}

static void replace(LLVMValueRef old, LLVMValueRef new) {
  LLVMReplaceAllUsesWith(old, new);
  LLVMInstructionEraseFromParent(old);
}

// WAMR tests `offset + pointer` for overflow and then against the memory's size. One test of the pointer against a
// rounded constant does both, and serves all of an object's fields. It errs towards trapping, in the page's last grain.
static void merge_bounds_check(const Tuner *tuner, LLVMValueRef compare) {
  LLVMValueRef sum = LLVMGetOperand(compare, 0);
  if (!LLVMIsABinaryOperator(sum) || !is_named(sum, "offset1") || !LLVMIsAConstantInt(LLVMGetOperand(sum, 0))) return;
  LLVMValueRef offset = LLVMGetOperand(sum, 0), pointer = LLVMGetOperand(sum, 1);
  const uint64_t widest_access = 16;
  const uint64_t reach = (LLVMConstIntGetZExtValue(offset) + widest_access + CHECK_GRAIN - 1) & -(uint64_t)CHECK_GRAIN;
  if (reach > PAGE_BYTES) return;
  LLVMValueRef limit = LLVMConstInt(LLVMTypeOf(pointer), PAGE_BYTES - reach, false);
  replace(compare, LLVMBuildICmp(tuner->builder, LLVMIntUGT, pointer, limit, ""));
  for (LLVMUseRef use = LLVMGetFirstUse(sum); use; use = LLVMGetNextUse(use)) {
    LLVMValueRef user = LLVMGetUser(use);
    if (LLVMIsAICmpInst(user) && LLVMGetICmpPredicate(user) == LLVMIntULT && LLVMGetOperand(user, 1) == offset)
      LLVMReplaceAllUsesWith(user, LLVMConstNull(LLVMTypeOf(user)));
  }
}

// (memory + pointer) + offset, so that the offset goes into the load or store.
static void split_address(const Tuner *tuner, LLVMValueRef address) {
  LLVMValueRef sum = LLVMGetOperand(address, 1);
  if (!LLVMIsABinaryOperator(sum) || !is_named(sum, "offset1")) return;
  LLVMTypeRef byte = LLVMInt8TypeInContext(tuner->context);
  LLVMValueRef offset = LLVMGetOperand(sum, 0), pointer = LLVMGetOperand(sum, 1);
  LLVMValueRef object = LLVMBuildInBoundsGEP2(tuner->builder, byte, LLVMGetOperand(address, 0), &pointer, 1, "");
  replace(address, LLVMBuildInBoundsGEP2(tuner->builder, byte, object, &offset, 1, ""));
}

// Only an aligned float can go straight to the FPU. If one is not, the processor faults, which is a trap. RISC-V would
// take an integer a byte at a time unless told that it is aligned; one that is not takes the chip longer.
static void tune_access(const Tuner *tuner, LLVMValueRef access) {
  LLVMValueRef value = LLVMIsAStoreInst(access) ? LLVMGetOperand(access, 0) : access;
  const LLVMTypeKind type = LLVMGetTypeKind(LLVMTypeOf(value));
  unsigned bytes = type == LLVMFloatTypeKind ? 4 : 1;
  if (type == LLVMIntegerTypeKind && tuner->aligns_integers) bytes = LLVMGetIntTypeWidth(LLVMTypeOf(value)) / 8;
  if (LLVMGetAlignment(access) < bytes) LLVMSetAlignment(access, bytes < 4 ? bytes : 4);
  if (is_named(access, "aot_inst") || is_named(access, "mem_base_addr")) {
    const char kind[] = "invariant.load";
    LLVMSetMetadata(access, LLVMGetMDKindIDInContext(tuner->context, kind, sizeof kind - 1),
                    LLVMMDNodeInContext(tuner->context, NULL, 0));
  }
}

// Without fast-math flags the plain operations give the same bits, and the optimiser may move them.
static void relax_arithmetic(const Tuner *tuner, LLVMValueRef call) {
  static const struct {
    const char *name;
    LLVMOpcode opcode;
  } OPERATIONS[] = {{"llvm.experimental.constrained.fadd", LLVMFAdd},
                    {"llvm.experimental.constrained.fsub", LLVMFSub},
                    {"llvm.experimental.constrained.fmul", LLVMFMul},
                    {"llvm.experimental.constrained.fdiv", LLVMFDiv}};
  for (size_t i = 0; i < sizeof OPERATIONS / sizeof *OPERATIONS; i++) {
    if (!is_named(LLVMGetCalledValue(call), OPERATIONS[i].name)) continue;
    LLVMValueRef left = LLVMGetOperand(call, 0), right = LLVMGetOperand(call, 1);
    replace(call, LLVMBuildBinOp(tuner->builder, OPERATIONS[i].opcode, left, right, ""));
    return;
  }
}

// A call to a function that is not exported needs no relocation, and so no table.
static void call_directly(const Tuner *tuner, LLVMValueRef load) {
  LLVMValueRef entry = LLVMGetOperand(load, 0);
  if (!LLVMIsAGetElementPtrInst(entry) || !is_named(LLVMGetOperand(entry, 0), "func_ptrs_ptr") ||
      !LLVMIsAConstantInt(LLVMGetOperand(entry, 1)))
    return;
  const uint64_t index = LLVMConstIntGetZExtValue(LLVMGetOperand(entry, 1)) - tuner->imports;
  if (index < tuner->count && !tuner->functions[index].is_exported) replace(load, tuner->functions[index].code);
}

// The FPU's conversion saturates as Wasm's does.
static void saturate_natively(const Tuner *tuner, LLVMValueRef choice) {
  for (unsigned i = 0; i < LLVMCountIncoming(choice); i++) {
    LLVMValueRef conversion = LLVMGetIncomingValue(choice, i);
    if (!LLVMIsAFPToSIInst(conversion)) continue;
    LLVMTypeRef types[] = {LLVMTypeOf(choice), LLVMTypeOf(LLVMGetOperand(conversion, 0))};
    replace(choice, call_intrinsic(tuner, "llvm.fptosi.sat", types, 2, LLVMGetOperand(conversion, 0)));
    return;
  }
}

static void tune_instruction(const Tuner *tuner, LLVMValueRef at) {
  LLVMPositionBuilderBefore(tuner->builder, at);
  if (LLVMIsAICmpInst(at) && LLVMGetICmpPredicate(at) == LLVMIntUGT &&
      is_named(LLVMGetOperand(at, 1), "bound_check_")) {
    merge_bounds_check(tuner, at);
  } else if (LLVMIsAGetElementPtrInst(at) && is_named(at, "maddr")) {
    split_address(tuner, at);
  } else if (LLVMIsALoadInst(at) && is_named(at, "func_tmp")) {
    call_directly(tuner, at);
  } else if (LLVMIsALoadInst(at) && is_named(at, "exce_value")) {
    // No call returns from a trap, so none needs to be asked whether it had one.
    replace(at, LLVMConstNull(LLVMTypeOf(at)));
  } else if (LLVMIsALoadInst(at) || LLVMIsAStoreInst(at)) {
    tune_access(tuner, at);
  } else if (LLVMIsACallInst(at)) {
    relax_arithmetic(tuner, at);
  } else if (LLVMIsAPHINode(at) && is_named(at, "trunc_sat_result_phi")) {
    saturate_natively(tuner, at);
  }
}

// WAMR unwinds through two blocks of each function. An undefined instruction takes the board to its fault handler.
static void trap_in_place(const Tuner *tuner, LLVMBasicBlockRef block) {
  for (LLVMValueRef last; (last = LLVMGetLastInstruction(block));) LLVMInstructionEraseFromParent(last);
  LLVMPositionBuilderAtEnd(tuner->builder, block);
  call_intrinsic(tuner, "llvm.trap", NULL, 0, NULL);
  LLVMBuildUnreachable(tuner->builder);
}

static void tune_function(const Tuner *tuner, const Function *function) {
  // The optimiser must not turn a loop into a call to memset, which would need a relocation.
  const char attribute[] = "no-builtins";
  LLVMAddAttributeAtIndex(function->code, LLVMAttributeFunctionIndex,
                          LLVMCreateStringAttribute(tuner->context, attribute, sizeof attribute - 1, "", 0));
  if (!function->is_exported) LLVMSetLinkage(function->code, LLVMInternalLinkage);
  for (LLVMBasicBlockRef block = LLVMGetFirstBasicBlock(function->code); block; block = LLVMGetNextBasicBlock(block)) {
    const char *name = LLVMGetBasicBlockName(block);
    if (strcmp(name, "got_exception") == 0 || strcmp(name, "func_ret") == 0) trap_in_place(tuner, block);
    for (LLVMValueRef at = LLVMGetFirstInstruction(block), next; at; at = next) {
      next = LLVMGetNextInstruction(at);
      tune_instruction(tuner, at);
    }
  }
}

void tune(LLVMModuleRef module, const Function *functions, uint32_t count, uint32_t imports, bool aligns_integers) {
  LLVMContextRef context = LLVMGetModuleContext(module);
  const Tuner tuner = {module,  context,        LLVMCreateBuilderInContext(context), functions, count,
                       imports, aligns_integers};
  for (uint32_t i = 0; i < count; i++) tune_function(&tuner, &functions[i]);
  LLVMDisposeBuilder(tuner.builder);
}
