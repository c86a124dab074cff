// bind.c: what the compiler must settle before a program runs, worked out on the tree.
#include "tests/generator/current/program.h"

// The named frames that are open at a place in the text, with the body that opened each.
typedef struct {
    const Node *openers[RANDOM_MAX_FRAMES];
    const Code *owners[RANDOM_MAX_FRAMES];
    uint32_t count;
} Scope;

static OpenFrames frames_of(const Scope *scope, const Code *code) {
    OpenFrames open = {0};
    for (uint32_t i = 0; i < scope->count; i++)
        if (scope->owners[i] == code) open.sizes[open.count++] = (uint8_t)scope->openers[i]->size;
    return open;
}

static bool bind_local(const Scope *scope, Node *use) {
    uint32_t above = 0;
    for (uint32_t i = scope->count; i-- > 0;) {
        const Node *frame = scope->openers[i];
        uint32_t place = (uint32_t)(use->value - frame->value + RANDOM_LOCAL_NAMES) % RANDOM_LOCAL_NAMES;
        use->slot = (int32_t)(above + frame->size - 1 - place);
        if (place < frame->size) return true;
        above += frame->size + 1;
    }
    return false;
}

static bool bind_frame(Scope *scope, const Code *code, Node *node) {
    if (node->kind == NODE_UNGIRD) {
        if (!scope->count) return false;
        node->size = scope->openers[--scope->count]->size;
        return true;
    }
    if (scope->count == RANDOM_MAX_FRAMES) return false;
    scope->openers[scope->count] = node;
    scope->owners[scope->count++] = code;
    return true;
}

// A combinator uses up quotations that are written in its own body.
static bool count_quotations(NodeKind kind, uint32_t *unused) {
    uint32_t needed = kind == NODE_IF || kind == NODE_WHILE ? 2 : kind >= NODE_WHEN && kind <= NODE_KEEP;
    if (needed > *unused) return false;
    *unused -= kind == NODE_CALL && *unused ? 1 : needed;
    *unused += kind == NODE_QUOTATION;
    return true;
}

static bool bind_code(Scope *scope, Code *code, bool is_main) {
    uint32_t unused = 0;
    VEC_EACH (node, &code->nodes) {
        NodeKind kind = node->kind;
        node->is_tail = !is_main && !scope->count && node == &vec_last(&code->nodes);
        node->open = frames_of(scope, code);
        if (!count_quotations(kind, &unused)) return false;
        if (kind == NODE_QUOTATION && !bind_code(scope, node->body, false)) return false;
        if ((kind == NODE_GIRD || kind == NODE_UNGIRD) && !bind_frame(scope, code, node)) return false;
        if ((kind == NODE_LOCAL_READ || kind == NODE_LOCAL_WRITE) && !bind_local(scope, node)) return false;
    }
    code->open_at_end = frames_of(scope, code);
    scope->count -= code->open_at_end.count;
    return !is_main || !code->open_at_end.count;
}

bool random_program_bind(RandomProgram *program) {
    VEC_EACH (word, &program->words) {
        if (!bind_code(&(Scope){0}, word->body, false)) return false;
    }
    return bind_code(&(Scope){0}, program->main, true);
}
