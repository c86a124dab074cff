// data_words.c: the words that RESERVE and FIELDS define. Their code stands in place of each use at every
// level, as they have no body to step into.
#include "compiler/codegen/lowerer.h"

static void lower_field_access(Lowerer *l, int32_t offset, IrOp access) {
    push_literal(l, (Literal){.number = offset});
    flush_literals(l);
    EMIT(l, IR_ADD, access);
}

void lower_data_word(Lowerer *l, const Word *word) {
    int32_t number = word->definition->number;
    switch ((DefinitionKind)word->definition->kind) {
    case DEFINITION_WORD: break;
    case DEFINITION_RESERVE:
        push_literal(l, (Literal){.number = (int32_t)block_address(
                                      &l->order.files[file_of(l, word->file)->index], word)});
        break;
    case DEFINITION_RECORD_SIZE:
    case DEFINITION_FIELD_OFFSET: push_literal(l, (Literal){.number = number}); break;
    case DEFINITION_FIELD_READ: lower_field_access(l, number, IR_LOADI); break;
    case DEFINITION_FIELD_WRITE: lower_field_access(l, number, IR_STOREI); break;
    }
}
