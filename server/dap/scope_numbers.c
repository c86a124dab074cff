#include "server/dap/scope_numbers.h"

// Compared as bytes, so it has no padding.
typedef struct {
    uint64_t kind, which, call_frame;
    uint64_t first, count; // of a part of a memory, else 0
} ScopeKey;

uint32_t scope_numbers_add(ScopeNumbers *numbers, VariableScope scope) {
    ScopeKey key = {scope.kind, scope.which, scope.call_frame, scope.first, scope.is_part ? scope.count : 0};
    numbers->keys.exact_case = true;
    uint32_t number = name_table_find(&numbers->keys, (Text){(const char *)&key, sizeof key});
    if (number != NAME_ABSENT) return number;
    return name_table_add(&numbers->keys, (Text){arena_copy(&numbers->arena, &key, sizeof key), sizeof key});
}

bool scope_numbers_find(const ScopeNumbers *numbers, const StopView *view, int64_t number,
                        VariableScope *scope) {
    if (number < 0 || number >= numbers->keys.entries.count) return false;
    ScopeKey key;
    memcpy(&key, name_table_text(&numbers->keys, (uint32_t)number).data, sizeof key);
    if (!view_find_scope(view, (ScopeKind)key.kind, key.which, scope) || key.first + key.count > scope->count)
        return false;
    scope->call_frame = key.call_frame;
    if (key.count == 0) return true;
    scope->is_part = true;
    scope->first = key.first;
    scope->count = key.count;
    return true;
}

void scope_numbers_free(ScopeNumbers *numbers) {
    name_table_free(&numbers->keys);
    arena_free(&numbers->arena);
    *numbers = (ScopeNumbers){0};
}
