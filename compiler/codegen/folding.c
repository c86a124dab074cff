// folding.c: runs built-ins on literals at compile time.
#include "compiler/codegen/lowerer.h"

// What a shuffle leaves, with its operands lettered from the deepest; NULL for other built-ins.
static const char *shuffled(BuiltinOp op) {
    switch (op) {
    case BUILTIN_DUP: return "aa";
    case BUILTIN_DROP: return "";
    case BUILTIN_SWAP: return "ba";
    case BUILTIN_OVER: return "aba";
    case BUILTIN_ROT: return "bca";
    default: return NULL;
    }
}

bool fold_builtin(Lowerer *l, const Builtin *builtin) {
    uint32_t takes = builtin->takes;
    if (!l->request->optimize || l->literals.count < takes) return false;
    Literal operands[3] = {0};
    for (uint32_t i = 0; i < takes; i++) operands[i] = *literal_at(l, takes - 1 - i);

    const char *results = shuffled(builtin->op);
    if (results) {
        // A copied quotation could be inlined twice, and the code would double at each level.
        if (builtin->leaves > takes && operands[0].code.file) return false;
        l->literals.count -= takes;
        for (; *results; results++) vec_push(&l->literals, operands[*results - 'a']);
        return true;
    }

    Literal result = {0};
    if (operands[0].code.file || operands[1].code.file) return false;
    if (!builtin_fold(builtin->op, operands[0].number, operands[1].number, &result.number)) return false;
    l->literals.count -= takes;
    push_literal(l, result);
    return true;
}
