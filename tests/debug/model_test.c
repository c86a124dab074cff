// Holds random moves to a model that has the whole run written down, and so needs none of the debugger's
// checkpoints, windows and shortcuts.
#include <criterion/criterion.h>
#include <inttypes.h>

#include "base/os/folder.h"
#include "base/os/path.h"
#include "tests/debug/rig.h"
#include "tests/generator/generator.h"
#include "tests/support/random.h"

enum { LONGEST_RUN = 6 * CHECKPOINT_STEPS, PAST_THE_END = -1 };

typedef struct {
    uint32_t address;
    uint16_t depth;
    bool is_word, follows_break_opcode;
} RunMoment;

typedef struct {
    Rig *rig;
    VEC(RunMoment) moments; // by time, up to the one before the instruction that halts or faults
    bool faults;
    IndexList breakpoints;
} Model;

static bool write_down(Model *model) {
    const Target *target = model->rig->target;
    PlainRun *plain = plain_new(model->rig);
    MachineStop stop = MACHINE_BUDGET_SPENT;
    while (stop != MACHINE_HALTED && stop != MACHINE_FAULTED && model->moments.count < LONGEST_RUN) {
        uint32_t address = machine_pc(plain->machine);
        const MapEntry *entry = source_map_stop_at(target->map, address);
        vec_push(&model->moments,
                 (RunMoment){address, machine_call_depth(plain->machine),
                             !target->has_words || (entry && !target_is_closer(target, entry)),
                             stop == MACHINE_BREAK_OPCODE});
        stop = machine_step(plain->machine);
    }
    plain_free(plain);
    model->faults = stop == MACHINE_FAULTED;
    return model->moments.count < LONGEST_RUN;
}

static bool is_breakpoint(const Model *model, int64_t time) {
    VEC_EACH (address, &model->breakpoints) {
        if (*address == model->moments.items[time].address) return true;
    }
    return model->moments.items[time].follows_break_opcode;
}

static bool is_place(const Model *model, int64_t time, Granularity granularity, size_t below) {
    RunMoment moment = model->moments.items[time];
    return moment.depth < below && (moment.is_word || granularity == BY_INSTRUCTION);
}

static int64_t expect_forwards(const Model *model, int64_t now, MoveKind move, Granularity granularity) {
    RunMoment from = model->moments.items[now];
    const MapEntry *entry = source_map_entry_at(model->rig->target->map, from.address);
    bool is_tail_call = entry && entry->is_tail && granularity == BY_WORD && from.depth > 0;
    size_t below = move == MOVE_CONTINUE              ? 0
                   : move == MOVE_INTO                ? SIZE_MAX
                   : move == MOVE_OUT || is_tail_call ? from.depth
                                                      : from.depth + 1U;
    for (int64_t time = now + 1; time < model->moments.count; time++) {
        bool has_returned = model->moments.items[time].depth < from.depth;
        if (move == MOVE_OVER && has_returned) below = from.depth + 1U;
        if (is_breakpoint(model, time) || is_place(model, time, granularity, below)) return time;
    }
    return PAST_THE_END;
}

// A word of a call that has since returned is stood for by that call's first tail call, if one came before
// it.
static int64_t outside_tail_calls(const Model *model, int64_t word, int64_t now) {
    const RunMoment *moments = model->moments.items;
    bool has_returned = false;
    for (int64_t time = word; time < now; time++) has_returned |= moments[time].depth < moments[now].depth;
    if (!has_returned || moments[word].depth != moments[now].depth || !model->rig->target->type->has_locals)
        return word;
    for (int64_t time = word; moments[time].depth >= moments[now].depth; time--) {
        const MapEntry *entry = source_map_stop_at(model->rig->target->map, moments[time].address);
        if (moments[time].depth == moments[now].depth && entry && entry->is_tail) word = time;
    }
    return word;
}

static int64_t expect_backwards(const Model *model, int64_t now, MoveKind move, Granularity granularity) {
    size_t below = model->moments.items[now].depth + 1U;
    for (int64_t time = now - 1; time >= 0; time--)
        if (move == MOVE_BACK ? is_place(model, time, granularity, below) : is_breakpoint(model, time))
            return move == MOVE_BACK && granularity == BY_WORD ? outside_tail_calls(model, time, now) : time;
    int64_t first = 0;
    while (!is_place(model, first, granularity, SIZE_MAX)) first++;
    return first;
}

static void pick_breakpoints(Model *model, Random *random) {
    model->breakpoints.count = 0;
    for (uint32_t i = random_below(random, 3); i > 0; i--)
        vec_push(&model->breakpoints,
                 model->moments.items[random_below(random, model->moments.count)].address);
    const SourceMap *map = model->rig->target->map;
    if (random_below(random, 2))
        vec_push(&model->breakpoints, map->entries[random_below(random, map->entry_count)].address);
    rig_break_at(model->rig, &model->breakpoints);
}

static void check_state(const Rig *rig) {
    PlainRun *plain = plain_new(rig);
    plain_run_to(plain, rig_now(rig));
    cr_assert(machines_are_equal(debugger_machine(rig->debugger), plain->machine), "at %" PRIu64 " in\n%s",
              rig_now(rig), rig->label);
    plain_free(plain);
}

// Returns whether a move was made.
static bool check_move(Model *model, Random *random) {
    static const MoveKind MOVES[] = {MOVE_CONTINUE, MOVE_OVER, MOVE_OVER, MOVE_OVER, MOVE_INTO, MOVE_INTO,
                                     MOVE_INTO,     MOVE_INTO, MOVE_OUT,  MOVE_BACK, MOVE_BACK, MOVE_REWIND};
    Rig *rig = model->rig;
    MoveKind move = RANDOM_PICK(random, MOVES);
    bool is_step = move != MOVE_CONTINUE && move != MOVE_REWIND, is_back = move >= MOVE_BACK;
    Granularity granularity = is_step && random_below(random, 4) == 0 ? BY_INSTRUCTION : BY_WORD;
    int64_t now = (int64_t)rig_now(rig);
    int64_t expected = (is_back ? expect_backwards : expect_forwards)(model, now, move, granularity);
    if (!is_back &&
        (rig->debugger->stopped_on_unmended_fault || (expected == PAST_THE_END && !model->faults)))
        return false;

    rig_move(rig, move, granularity);
    if (expected == PAST_THE_END)
        cr_assert_eq(rig->debugger->reason, STOP_ON_FAULT, "in\n%s", rig->label);
    else
        cr_assert_eq(rig_now(rig), (uint64_t)expected,
                     "move %d by %d from %" PRId64 " ends at %" PRIu64 ", not %" PRId64 ", in\n%s", move,
                     granularity, now, rig_now(rig), expected, rig->label);
    check_state(rig);
    return true;
}

// However the run was gone through, it has printed everything once.
static void check_end(Model *model) {
    Rig *rig = model->rig;
    rig_break_at(rig, &(IndexList){0});
    while (rig->debugger->state != DEBUGGER_ENDED) rig_move(rig, MOVE_CONTINUE, BY_WORD);
    PlainRun *plain = plain_new(rig);
    plain_run_to(plain, UINT64_MAX);
    cr_assert_str_eq(buffer_string(&rig->output), buffer_string(&plain->output), "in\n%s", rig->label);
    cr_assert_eq(rig->debugger->exit_status, model->faults);
    plain_free(plain);
}

// Frees the rig, and returns the number of moves made.
static unsigned check_moves(Rig *rig, uint64_t seed, unsigned tries) {
    Model model = {.rig = rig};
    Random random = {seed};
    unsigned made = 0;
    if (rig->debugger->state == DEBUGGER_STOPPED && write_down(&model)) {
        for (unsigned i = 0; i < tries; i++) {
            if (random_below(&random, 12) == 0) pick_breakpoints(&model, &random);
            made += check_move(&model, &random);
        }
        check_end(&model);
    }
    vec_free(&model.moments);
    vec_free(&model.breakpoints);
    rig_free(rig);
    return made;
}

Test(model, generated_programs) {
    unsigned made = 0;
    for (uint64_t seed = 1; seed <= 200; seed++) {
        Generated *program = generate_program(seed, (GeneratorOptions){.mistakes = seed % 4 == 0});
        Rig *rig = rig_from_text("main.lux", program->text);
        if (rig) made += check_moves(rig, seed, 100);
        generated_free(program);
    }
    cr_expect_gt(made, 10000);
}

Test(model, generated_programs_of_the_current_dialect) {
    unsigned made = 0;
    for (uint64_t seed = 1; seed <= 100; seed++) {
        RandomOptions options = {true, seed % 2 == 0, .quirks = seed % 3 == 0, .faults = seed % 4 == 0};
        made += check_moves(rig_from_random(seed, options), seed, 100);
    }
    cr_expect_gt(made, 5000);
}

Test(model, runs_that_span_checkpoints) {
    static const char *const PROGRAMS[] = {
        "@work [ inc ] 250000 #: ; 0 work work . 1 . 2 .",
        "@down dup [ dec down ] ? ; @both 150000 down drop 150000 down ; both . 2 .",
        "@again [ 0 > ] [ dec ] |: dup [ again ] ? ; 200000 again 100000 again . 2 .",
        "@fib dup 2 < [ ] [ dec dup fib swap dec fib + ] ?: ; 24 fib . 2 .",
        "0 [ [ inc ] 130000 #: dup . ] 3 #: 0 / 2 .",
    };
    for (size_t i = 0; i < COUNT_OF(PROGRAMS); i++)
        cr_expect_gt(check_moves(rig_from_text("main.lux", PROGRAMS[i]), i, 80), 30, "%s", PROGRAMS[i]);
}

Test(model, runs_of_the_current_dialect_that_span_checkpoints) {
    static const char *const PROGRAMS[] = {
        "RESERVE N 4 ; @end . ; @work [ N LOADI inc N STOREI ] 90000 #: YIELD N LOADI end ; work work 2 .",
        "VERSION 399000 @down dup [ dec down ] ? ; [ drop 110000 down ] 0 swap 3 #: . 2 .",
        "@again { n } n [ inc ] 90000 #: UNGIRD dup 200000 < [ again ] ? ; 0 again . 2 .",
    };
    for (size_t i = 0; i < COUNT_OF(PROGRAMS); i++)
        cr_expect_gt(check_moves(rig_from_text("main.lux", PROGRAMS[i]), i, 50), 20, "%s", PROGRAMS[i]);
}

static bool check_sample(void *context, const char *path) {
    *(unsigned *)context += check_moves(rig_from_file(path), strlen(path_name(path)), 100);
    return true;
}

Test(model, the_other_machines) {
    static const char *const EXTENSIONS[] = {".mux", ".dec", ".nb", ".vml", ".s", ".cha"};
    for (size_t i = 0; i < COUNT_OF(EXTENSIONS); i++) {
        unsigned made = 0;
        folder_walk(LUX_SOURCE_DIR "/tests/machines/cases",
                    &(FolderWalk){EXTENSIONS[i], 0, check_sample, &made});
        cr_expect_gt(made, 100, "%s", EXTENSIONS[i]);
    }
}
