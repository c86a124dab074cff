#include "server/ide/refactor/action.h"

void action_add(CodeActions *actions, CodeAction action) {
    change_finish(&action.change);
    vec_push(actions, action);
}

const Word *action_word_at_header(const ActionRequest *request) {
    const Syntax *syntax = request->file->syntax;
    uint32_t token = syntax_token_at(syntax, request->selection.start);
    uint32_t index = token == NO_INDEX ? NO_INDEX : syntax_definition_at(syntax, token);
    if (index == NO_INDEX) return NULL;
    const Definition *definition = &syntax->definitions.items[index];
    if (definition->kind != DEFINITION_WORD || definition->name_token == NO_INDEX) return NULL;
    return token <= definition->name_token ||
                   request->selection.start < syntax_effect_span(syntax, definition).end
               ? &request->file->words.items[index]
               : NULL;
}
