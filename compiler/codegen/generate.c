// generate.c: lowers each routine that the program needs, then runs the passes of ir.h.
#include "compiler/codegen/lowerer.h"
#include "vm/include/nux.h"

// Tells the program's address check that memory has grown by this snippet.
static void announce_end_of_memory(Lowerer *l) {
    start_origin(l, NO_INDEX);
    emit_with(l, NUX_OP_PUSH, OPERAND_END, 0);
    emit_with(l, NUX_OP_STORE, OPERAND_NUMBER, l->job->end_of_memory_cell);
}

static void lower_routine(Lowerer *l, uint32_t routine) {
    RoutineSource source = l->sources.items[routine];
    bool is_main = routine == 0;
    l->scope = (Scope){source.piece, .inlined_at = MAP_NONE, .is_tail = source.is_tail && !is_main,
                       .is_hot = !is_main};
    l->code = (Code){0};
    l->depth = 0;

    Body body = piece_body(source.piece);
    if (is_main) body.start = syntax_token_from(l->job->root->syntax, l->job->snippet_offset);
    if (is_main && l->job->end_of_memory_cell != MAP_NONE) announce_end_of_memory(l);
    lower_body(l, body);
    start_origin(l, is_main ? NO_INDEX : body.end);
    if (!is_main) current_origin(l)->kind = MAP_RETURN;
    lower_return(l);
    l->unit.routines.items[routine].code = l->code;
}

// Unused words stay in an unoptimised image, so that any line can take a breakpoint.
static void add_all_words(Lowerer *l) {
    for (uint32_t i = 0; i < l->file_count; i++) {
        for (uint32_t word = 0; word < l->files[i].analysis->syntax->definitions.count; word++)
            routine_of(l, (Piece){.file = &l->files[i], .index = word});
    }
}

static void lower_program(Lowerer *l) {
    add_files(l);
    routine_of(l, (Piece){.file = &l->files[0], .index = NO_INDEX});
    if (!l->job->optimize) add_all_words(l);
    for (uint32_t routine = 0; routine < l->sources.count && !is_too_large(l); routine++)
        if (l->sources.items[routine].piece.file) lower_routine(l, routine);
}

static void hand_over(Lowerer *l, Compilation *result) {
    Unit *unit = &l->unit;
    VEC_EACH (routine, &unit->routines) result->makes_quotations |= routine->escapes;
    for (uint32_t i = 0; i < unit->map->file_count; i++) {
        vec_push(&result->sources, (Buffer){0});
        buffer_add_text(&vec_last(&result->sources), text_of_file(l, i));
        vec_push(&result->lines, (LineIndex){0});
        line_index_build(&vec_last(&result->lines), buffer_text(&vec_last(&result->sources)));
    }
    result->status = COMPILE_OK;
    result->base = l->job->base;
    result->map = unit->map;
    unit->map = NULL;
}

static void reject_as_too_large(const Job *job, Compilation *result) {
    buffer_free(&result->image);
    result->status = COMPILE_REJECTED;
    problems_add(&result->problems, (Report){.path = job->root->path,
                                             .severity = SEVERITY_ERROR,
                                             .message = "the program is too large for a NUX image",
                                             .code = diagnostic_code_name(DIAG_LIMIT_EXCEEDED)});
}

static void lowerer_free(Lowerer *l) {
    VEC_EACH (routine, &l->unit.routines) vec_free(&routine->code);
    vec_free(&l->unit.routines);
    vec_free(&l->unit.loops);
    vec_free(&l->unit.origins);
    source_map_free(l->unit.map);
    vec_free(&l->sources);
    vec_free(&l->literals);
    name_table_free(&l->file_paths);
    arena_free(&l->arena);
}

void generate(const Job *job, Compilation *result) {
    Lowerer l = {
        .job = job, .unit = {.loop_stack = IR_NONE, .map = source_map_new("nux")}, .address_check = IR_NONE};
    l.unit.map->is_optimized = job->optimize;
    lower_program(&l);
    if (!is_too_large(&l)) {
        recursion_resolve(&l.unit);
        if (job->optimize) peephole_optimize(&l.unit);
        runtime_add_loop_stack(&l.unit, job->stack_size);
        layout_write(&l.unit, job->base, !job->is_snippet, &result->image);
    }
    if (is_too_large(&l) || job->base - NUX_IMAGE_BASE + result->image.length > NUX_MAX_IMAGE_SIZE)
        reject_as_too_large(job, result);
    else
        hand_over(&l, result);
    lowerer_free(&l);
}
