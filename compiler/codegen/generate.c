// generate.c: lowers each routine that the program needs, then runs the passes of ir.h.
#include <assert.h>

#include "compiler/codegen/lowerer.h"

static const Backend *backend_for(const DialectRules *rules) {
    static const Backend *const BACKENDS[] = {&NUX_BACKEND, &NUXR_BACKEND};
    for (size_t i = 0; i < COUNT_OF(BACKENDS); i++)
        if (strcmp(BACKENDS[i]->machine, rules->machine) == 0) return BACKENDS[i];
    abort(); // every dialect names one of these machines
}

static void lower_main(Lowerer *l) {
    const CodeRequest *request = l->request;
    Body body = piece_body(l->scope.piece);
    if (request->snippet) body.start = syntax_token_from(request->root->syntax, request->snippet->span.start);
    if (l->backend->begin_main) l->backend->begin_main(l);
    lower_body(l, body);
    start_origin(l, NO_INDEX);
    flush_literals(l);
    emit(l, IR_HALT);
}

// A word of RESERVE or FIELDS has a routine only because its address is taken.
static void lower_data_routine(Lowerer *l, const Word *word) {
    start_origin(l, word->definition->name_token);
    lower_data_word(l, word);
    flush_literals(l);
    emit(l, IR_RET);
}

static void lower_word_or_quotation(Lowerer *l) {
    Body body = piece_body(l->scope.piece);
    if (!lower_body(l, body)) return;
    // The last definition of a file may lack its `;`.
    const Word *word = piece_word(l->scope.piece);
    start_origin(l, word && !word->definition->closed ? NO_INDEX : body.end);
    if (current_origin(l)->kind == MAP_STEP) current_origin(l)->kind = MAP_RETURN;
    lower_closing_of_frames(l, body.end);
    flush_literals(l);
    emit(l, IR_RET);
}

static void lower_routine(Lowerer *l, uint32_t routine) {
    RoutineSource source = l->sources.items[routine];
    bool is_main = routine == 0;
    l->scope = (LoweringScope){.piece = source.piece,
                               .inlined_at = MAP_NONE,
                               .inclusion = ROOT_INCLUSION,
                               .is_main = is_main,
                               .is_tail = source.is_tail && !is_main,
                               .may_repeat = !is_main};
    l->code = (IrCode){0};
    l->depth = 0;

    const Word *word = piece_word(source.piece);
    if (is_main)
        lower_main(l);
    else if (word && word->definition->kind != DEFINITION_WORD)
        lower_data_routine(l, word);
    else
        lower_word_or_quotation(l);
    l->unit.routines.items[routine].code = l->code;
}

// Unused words stay in an unoptimised image, so that any line can take a breakpoint.
static void add_all_words(Lowerer *l) {
    VEC_EACH (word, &l->order.words) {
        if ((*word)->definition->kind == DEFINITION_WORD) routine_of(l, piece_of_word(l, *word));
    }
}

static void add_blocks_to_map(Lowerer *l) {
    NameTable names = {0};
    VEC_EACH (each, &l->order.words) {
        const Word *word = *each;
        uint32_t known_names = names.entries.count;
        bool is_hidden = name_table_add(&names, word->name) < known_names;
        if (is_hidden || word->definition->kind != DEFINITION_RESERVE) continue;
        CodePiece piece = piece_of_word(l, word);
        MapBlock block = {
            arena_string(&l->arena, word->name), block_address(&l->order.files[piece.file->index], word),
            (uint32_t)word->definition->number, span_of_token(l, piece.file, word->definition->name_token)};
        source_map_add_block(l->unit.map, block);
    }
    name_table_free(&names);
}

static bool names_loop_stack(const Analysis *file) {
    for (uint32_t token = 0; token < file->syntax->tokens.count; token++) {
        const Builtin *builtin = analysis_builtin_at(file, token);
        if (builtin && (builtin->op == BUILTIN_LOOP_PUSH || builtin->op == BUILTIN_LOOP_POP ||
                        builtin->op == BUILTIN_LOOP_PEEK || builtin->op == BUILTIN_LOOP_PEEK_SECOND))
            return true;
    }
    return false;
}

// Locals, cells and the loop stack come together: a machine has all three or none.
static void find_locals_and_blocks(Lowerer *l) {
    if (!l->backend->has_op(IR_FRAME)) return;
    l->can_see_loop_stack = l->request->snippet; // a later one may bring a callback that looks
    if (l->request->snippet) return;
    for (SourceFile *file = l->files; file < l->files + l->file_count; file++) {
        // A program's map has the frames of all its words, used or not.
        for (uint32_t i = 0; i < file->analysis->syntax->definitions.count; i++)
            piece_lowered(l, (CodePiece){.file = file, .index = i});
        piece_lowered(l, (CodePiece){.file = file, .index = NO_INDEX});
        l->can_see_loop_stack = l->can_see_loop_stack || names_loop_stack(file->analysis);
    }
    add_blocks_to_map(l);
}

static void lower_program(Lowerer *l) {
    find_locals_and_blocks(l);
    routine_of(l, (CodePiece){.file = &l->files[0], .index = NO_INDEX});
    if (!l->request->optimize) add_all_words(l);
    for (uint32_t routine = 0; routine < l->sources.count && !is_too_large(l); routine++)
        if (l->sources.items[routine].piece.file) lower_routine(l, routine);
}

// False if the program is too large.
static bool make_image(Lowerer *l, Buffer *image) {
    lower_program(l);
    if (is_too_large(l)) return false;
    (l->backend->jumps_at_every_tail_call ? recursion_jump_at_every_tail_call : recursion_resolve)(&l->unit);
    if (l->request->optimize) peephole_optimize(&l->unit);
    l->backend->write_image(l, image);
    source_map_finish(l->unit.map, image->data, image->length);
    const MapEntry *last = &l->unit.map->entries[l->unit.map->entry_count - 1];
    return (uint64_t)last->address + last->size <= l->backend->image_end;
}

static void fill_result(Lowerer *l, Compilation *result) {
    IrUnit *unit = &l->unit;
    result->makes_quotations = unit->strings.count > 0;
    VEC_EACH (routine, &unit->routines)
        result->makes_quotations |= routine->is_address_taken && !routine->linked_address;
    VEC_EACH (file, &l->map_texts) {
        vec_push(&result->lines_above, file->lines_above);
        vec_push(&result->sources, (Buffer){0});
        buffer_add_text(&vec_last(&result->sources), file->text);
        vec_push(&result->lines, (LineIndex){0});
        line_index_build(&vec_last(&result->lines), buffer_text(&vec_last(&result->sources)));
    }
    result->status = COMPILE_OK;
    result->base = l->base;
    result->blocks = (MachineRange){FIRST_BLOCK_ADDRESS, l->order.blocks_end - FIRST_BLOCK_ADDRESS};
    result->map = unit->map;
    unit->map = NULL;
}

static void reject(const CodeRequest *request, const char *message, Compilation *result) {
    buffer_free(&result->image);
    result->status = COMPILE_REJECTED;
    problems_add(&result->problems, (Report){.path = request->root->path,
                                             .severity = SEVERITY_ERROR,
                                             .message = message,
                                             .code = diagnostic_code_name(DIAG_LIMIT_EXCEEDED)});
}

static void lowerer_free(Lowerer *l) {
    VEC_EACH (routine, &l->unit.routines) vec_free(&routine->code);
    vec_free(&l->unit.routines);
    vec_free(&l->unit.loops);
    vec_free(&l->unit.strings);
    vec_free(&l->unit.origins);
    source_map_free(l->unit.map);
    vec_free(&l->sources);
    vec_free(&l->literals);
    program_order_free(&l->order);
    name_table_free(&l->file_paths);
    name_table_free(&l->excerpts);
    vec_free(&l->map_texts);
    arena_free(&l->arena);
}

void generate(const CodeRequest *request, Compilation *result) {
    assert(result->problems.counts[SEVERITY_ERROR] == 0);
    result->dialect = request->root->syntax->dialect;
    const Backend *backend = backend_for(request->root->syntax->rules);
    Lowerer l = {.request = request,
                 .backend = backend,
                 .base = request->snippet ? request->snippet->base : backend->base,
                 .unit = {.loop_stack = IR_NONE, .map = source_map_new(backend->machine)},
                 .address_check = IR_NONE};
    l.unit.map->is_optimized = request->optimize;
    add_files(&l);
    if (make_image(&l, &result->image))
        fill_result(&l, result);
    else
        reject(request, arena_printf(&l.arena, "the program is too large for a %s image", backend->title),
               result);
    lowerer_free(&l);
}
