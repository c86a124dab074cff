// Holds the compiler and the checker to the evaluator, on generated programs.
#include <criterion/criterion.h>
#include <stdio.h>

#include "compiler/codegen/generate.h"
#include "tests/codegen/harness.h"
#include "tests/generator/evaluator.h"
#include "vm/map/backtrace.h"
#include "vm/nux/opcodes.h"

enum { USUAL_SEEDS = 600 };

typedef bool Violation(const Generated *program);

static void expect_never(Violation *is_violated, GeneratorOptions options) {
    for (uint64_t seed = 0; seed < seed_count(USUAL_SEEDS); seed++) {
        Generated *program = generate_program(seed, options);
        if (is_violated(program)) {
            // Shrinking makes mistakes, so it cannot serve a property of programs that have none.
            if (options.mistakes) generated_shrink(program, is_violated);
            fputs(program->text, stderr); // too long for a message of Criterion's
            cr_assert_fail("seed %llu", (unsigned long long)seed);
        }
        generated_free(program);
    }
}

// ---- Compiled code

static const NuxStatus STATUSES[] = {[ENDING_NORMAL] = NUX_HALTED,
                                     [ENDING_UNDERFLOW] = NUX_STACK_UNDERFLOW,
                                     [ENDING_DIVISION_BY_ZERO] = NUX_DIVISION_BY_ZERO,
                                     [ENDING_NOT_A_QUOTATION] = NUX_INVALID_CALL_ADDRESS};

static bool has_stack(const Run *run, const Evaluation *expected) {
    size_t depth;
    const int32_t *stack = nux_stack(run->vm, &depth);
    if (depth != expected->stack.count) return false;
    for (size_t i = 0; i < depth; i++)
        if (stack[i] != expected->stack.items[i].number) return false;
    return true;
}

// The frames are the culprit and the calls around it, all of them unless recursion took a tail call.
static bool has_backtrace(const Run *run, const Generated *program, const Evaluation *expected) {
    size_t depth, count;
    const uint32_t *returns = nux_return_stack(run->vm, &depth);
    MapFrame *frames = source_map_backtrace(run->program->map, nux_pc(run->vm), returns, NULL, depth, &count);
    bool is_true = frames[0].span.byte_offset == expected->running.items[0]->offset, recurses = false;
    size_t matched = 0;
    VEC_EACH (node, &expected->running) {
        matched += matched < count && frames[matched].span.byte_offset == (*node)->offset;
        recurses |= (*node)->kind == GEN_WORD && program->words.items[(*node)->value].is_recursive;
    }
    free(frames);
    return is_true && matched == count && (recurses || count == expected->running.count);
}

// A loop may fault in any round, and a bad quotation may be copied to the top.
static bool has_operands(const Run *run, const Evaluation *expected) {
    const GenNode *culprit = expected->running.items[0];
    if (culprit->kind == GEN_WHILE) return true;
    size_t depth;
    nux_stack(run->vm, &depth);
    size_t extra = depth - vec_last(&expected->steps).depth;
    return extra <= (expected->ending == ENDING_NOT_A_QUOTATION ? 1 : 0);
}

static bool runs_differently(const Generated *program) {
    Evaluation expected = evaluate_program(program);
    bool is_same = true;
    for (int optimize = 0; optimize < 2 && expected.ending < ENDING_UNDEFINED; optimize++) {
        Run *run = run_finish(run_new(program->text, optimize));
        is_same = is_same && run->status == STATUSES[expected.ending] &&
                  text_equal(buffer_text(&run->output), buffer_text(&expected.output));
        if (expected.ending == ENDING_NORMAL)
            is_same = is_same && has_stack(run, &expected);
        else
            is_same = is_same && has_backtrace(run, program, &expected) &&
                      (optimize || has_operands(run, &expected));
        run_free(run);
    }
    evaluation_free(&expected);
    return !is_same;
}

Test(properties, compiled_code_equals_the_evaluator) {
    expect_never(runs_differently,
                 (GeneratorOptions){.modules = true, .stack_comments = true, .untidy = true});
}

Test(properties, faults_and_backtraces_equal_the_evaluator) {
    expect_never(runs_differently, (GeneratorOptions){.mistakes = true});
}

// An empty string has no code, and a tail call does not come back to the `exit` after it.
static bool is_passed_over(const SourceMap *map, const GenNode *node) {
    if (node->kind == GEN_STRING) return !*generated_string(node->value);
    for (uint32_t i = 1; node->kind == GEN_EXIT && i < map->entry_count; i++)
        if (map->entries[i].span.byte_offset == node->offset) return map->entries[i - 1].is_tail;
    return false;
}

static bool stops_differently(const Generated *program) {
    Evaluation expected = evaluate_program(program);
    Run *run = run_new(program->text, false);
    uint32_t next = 0;
    bool is_same = true;
    do {
        const MapEntry *stop = source_map_stop_at(run->program->map, nux_pc(run->vm));
        if (!stop || stop->kind == MAP_RETURN) continue;
        const StepRecord *step = NULL;
        while (next < expected.steps.count && !step) {
            step = &expected.steps.items[next++];
            if (is_passed_over(run->program->map, step->node)) step = NULL;
        }
        size_t depth;
        nux_stack(run->vm, &depth);
        is_same = step && step->node->offset == stop->span.byte_offset && step->depth == depth;
    } while (is_same && nux_step(run->vm) == NUX_PAUSED);
    run_free(run);
    evaluation_free(&expected);
    return !is_same;
}

Test(properties, unoptimised_code_stops_once_at_each_word) {
    expect_never(stops_differently, (GeneratorOptions){.untidy = true});
}

static bool prints(const GenNode *node) {
    return node->kind == GEN_PRINT || node->kind == GEN_EMIT ||
           (node->kind == GEN_STRING && *generated_string(node->value));
}

// The last instruction of each word that prints is an OUT, which no pass moves or merges.
static bool prints_from_elsewhere(const Generated *program) {
    Evaluation expected = evaluate_program(program);
    Run *run = run_new(program->text, true);
    bool is_same = true;
    VEC_EACH (step, &expected.steps) {
        if (!prints(step->node)) continue;
        const MapEntry *printer = NULL;
        while (is_same && !printer) {
            uint32_t pc = nux_pc(run->vm);
            const MapEntry *entry = source_map_entry_at(run->program->map, pc);
            bool is_out = run->program->image.data[pc - NUX_IMAGE_BASE] == NUX_OP_OUT;
            if (is_out && pc + 1 == entry->address + entry->size) printer = entry;
            is_same = nux_step(run->vm) == NUX_PAUSED;
        }
        is_same = is_same && printer->span.byte_offset == step->node->offset;
    }
    run_free(run);
    evaluation_free(&expected);
    return !is_same;
}

Test(properties, optimised_code_maps_each_output_to_its_word) {
    expect_never(prints_from_elsewhere, (GeneratorOptions){.modules = true, .untidy = true});
}

// ---- The checker

typedef bool Claim(const Analysis *analysis, const Evaluation *run);

static bool breaks(const Generated *program, Claim *holds) {
    Project *project = project_new(&LOADER_NONE, NULL);
    FileResult failure;
    const Analysis *analysis = compile_open(project, "<test>", text_of(program->text), NULL, &failure);
    Evaluation run = evaluate_program(program);
    bool is_broken = run.ending < ENDING_UNDEFINED && !holds(analysis, &run);
    evaluation_free(&run);
    project_free(project);
    return is_broken;
}

static bool effects_are_real(const Analysis *analysis, const Evaluation *run) {
    VEC_EACH (call, &run->calls) {
        Effect effect = analysis->words.items[call->word].inferred;
        if (effect.kind == EFFECT_NEVER_RETURNS && !effect.suppresses_warnings) return false;
        if (effect.kind != EFFECT_KNOWN || effect.suppresses_warnings) continue;
        if (call->left - call->took != effect.leaves - effect.takes) return false;
        if (call->took > effect.takes || call->took < effect.always_takes) return false;
    }
    return true;
}

static bool has_unreal_effect(const Generated *program) {
    return breaks(program, effects_are_real);
}

Test(properties, inferred_effects_equal_real_depths) {
    expect_never(has_unreal_effect, (GeneratorOptions){.mistakes = true});
    expect_never(has_unreal_effect, (GeneratorOptions){.modules = true});
}

static bool is_quiet(const Analysis *analysis, const Evaluation *run) {
    (void)run;
    VEC_EACH (diagnostic, &analysis->diagnostics.list) {
        // The generator does put `not` after a comparison, which runs well but is a slip all the same.
        if (diagnostic->severity == SEVERITY_HINT || diagnostic->code == DIAG_INVERTED_FLAG) continue;
        cr_log_error("byte %u: %s", diagnostic->span.start, diagnostic->message);
        return false;
    }
    return true;
}

static bool is_warned_about(const Generated *program) {
    return breaks(program, is_quiet);
}

Test(properties, a_sound_program_gets_no_warning) {
    expect_never(is_warned_about,
                 (GeneratorOptions){.modules = true, .stack_comments = true, .untidy = true});
}

static bool ran(const Evaluation *run, Span span) {
    VEC_EACH (step, &run->steps) {
        if (step->node->offset >= span.start && step->node->offset < span.end) return true;
    }
    return false;
}

// Code that is said to fault has not run in a program that ended well, and unreachable code never has.
static bool warnings_come_true(const Analysis *analysis, const Evaluation *run) {
    VEC_EACH (diagnostic, &analysis->diagnostics.list) {
        DiagnosticCode code = diagnostic->code;
        bool foretells_fault = code == DIAG_STACK_UNDERFLOW || code == DIAG_DIVISION_BY_ZERO;
        bool is_impossible =
            code == DIAG_UNREACHABLE_CODE || (foretells_fault && run->ending == ENDING_NORMAL);
        if (is_impossible && ran(run, diagnostic->span)) return false;
    }
    return true;
}

static bool has_false_warning(const Generated *program) {
    return breaks(program, warnings_come_true);
}

Test(properties, warnings_about_mistakes_come_true) {
    expect_never(has_false_warning, (GeneratorOptions){.mistakes = true});
}
