// generate.c: grows a random tree, one step at a time. Each step knows what it takes and leaves, so the depth
// of the stack is known throughout, until a quirk or a fault is thrown in.
#include "tests/generator/current/evaluate.h"
#include "tests/support/random.h"

enum { MOST_NESTING = 4, MOST_SCOPES = 6, ARRAY_CELLS = 8, FIELD_COUNT = 3 };

// The words that every program has, in the order of `words`.
typedef enum {
    WORD_CELL, // and two more, of which one is smaller and one larger than a cell
    WORD_ARRAY = WORD_CELL + 3,
    WORD_HOOK,
    WORD_ROUNDS,
    WORD_RUNS,
    WORD_FIELD, // for each field its offset, its reader and its writer
    WORD_BYTE = WORD_FIELD + 3 * FIELD_COUNT,
    WORD_APPLY,        // ( q -- ) by a call
    WORD_GO,           // by a jump
    WORD_APPLY_FRAMED, // with a frame open
    WORD_PEEK,         // copies the top of the loop stack, if the program uses that
    FIRST_RANDOM_WORD,
} FixedWord;

typedef struct {
    bool is_named, is_counter; // a loop's counter is not written, so that the loop ends
    uint32_t size, first_name;
} Scope;

// Where the next node goes, and what may be used there. A nested body gets a copy.
typedef struct {
    Code *code;
    uint32_t depth; // of the values that it may take
    uint32_t nesting;
    Scope scopes[MOST_SCOPES];
    uint32_t scope_count, first_usable_scope;
    uint32_t
        loop_numbers; // a bit for each entry of the loop stack, from the top, that is sure to be a number
} Site;

typedef struct {
    RandomProgram *program;
    Random random;
    uint32_t callable; // the words below this index
    uint64_t left_out; // a bit for each kind of step; doing without some makes the others meet more often
    bool uses_loop_stack;
} Builder;

static uint32_t below(Builder *b, uint32_t bound) {
    return random_below(&b->random, bound);
}

static Code *new_code(Builder *b) {
    vec_push(&b->program->bodies, ARENA_NEW(&b->program->arena, Code, 1));
    return vec_last(&b->program->bodies);
}

static void add(Site *site, NodeKind kind, int32_t value) {
    vec_push(&site->code->nodes, (Node){.kind = kind, .value = value});
}

static void add_all(Site *site, const NodeKind *kinds, size_t count) {
    for (size_t i = 0; i < count; i++) add(site, kinds[i], 0);
}

#define ADD(site, ...) \
    add_all(site, (const NodeKind[]){__VA_ARGS__}, sizeof((const NodeKind[]){__VA_ARGS__}) / sizeof(NodeKind))

// Such as `3 AND`.
static void add_with(Site *site, int64_t operand, NodeKind kind) {
    add(site, NODE_NUMBER, (int32_t)operand);
    add(site, kind, 0);
}

static void add_cell(Site *site, uint32_t word, NodeKind access) {
    add(site, NODE_WORD, (int32_t)word);
    add(site, access, 0);
}

// Adds an empty quotation, and gives the place inside it.
static Site open_quotation(Builder *b, Site *site, uint32_t depth) {
    Site inner = *site;
    inner.code = new_code(b);
    inner.depth = depth;
    inner.nesting++;
    vec_push(&site->code->nodes, (Node){.kind = NODE_QUOTATION, .body = inner.code});
    return inner;
}

// For code that runs under other frames or loops than those that it is written in.
static Site elsewhere(Site site) {
    site.first_usable_scope = site.scope_count;
    site.loop_numbers = 0;
    return site;
}

static void add_steps(Builder *b, Site *site, uint32_t leaves);
static void add_body(Builder *b, Site site, uint32_t leaves);

// ---- Operands

// Reads or writes a local, by its name if that is sure to reach it. False if there is none to use.
static bool add_local(Builder *b, Site *site, bool writes) {
    if (site->scope_count == site->first_usable_scope) return false;
    uint32_t chosen = site->first_usable_scope + below(b, site->scope_count - site->first_usable_scope);
    const Scope *scope = &site->scopes[chosen];
    if (writes && scope->is_counter) return false;
    uint32_t place = below(b, scope->size), slot = scope->size - 1 - place;
    uint32_t name = (scope->first_name + place) % RANDOM_LOCAL_NAMES;
    bool by_name = scope->is_named;
    for (const Scope *inner = scope + 1; inner < site->scopes + site->scope_count; inner++) {
        bool hides_name = (name + RANDOM_LOCAL_NAMES - inner->first_name) % RANDOM_LOCAL_NAMES < inner->size;
        by_name &= inner->is_named && !hides_name;
        slot += inner->size + 1;
    }
    if (by_name)
        add(site, writes ? NODE_LOCAL_WRITE : NODE_LOCAL_READ, (int32_t)name);
    else
        add_with(site, slot, writes ? NODE_SLOT_WRITE : NODE_SLOT_READ);
    return true;
}

// Copies a number from the loop stack, here or in a callee. False if none is sure to be there.
static bool add_peek(Builder *b, Site *site) {
    uint32_t depth = below(b, 2);
    if (!b->uses_loop_stack || !(site->loop_numbers >> depth & 1)) return false;
    if (depth == 0 && below(b, 2))
        add(site, NODE_WORD, WORD_PEEK);
    else
        add(site, NODE_PEEKR + depth, 0);
    return true;
}

static void add_atom(Builder *b, Site *site) {
    static const int32_t EDGES[] = {INT32_MIN, INT32_MAX, -1, -8, 31, 32, 33, 255, 256, 65536, 1000003};
    uint32_t choice = below(b, 10);
    site->depth++;
    if (choice < 5 ? add_local(b, site, false) : add_peek(b, site)) return;
    if (choice % 5 == 0)
        add_cell(site, WORD_CELL + below(b, 3), NODE_LOADI);
    else
        add(site, NODE_NUMBER, choice == 9 ? RANDOM_PICK(&b->random, EDGES) : (int32_t)below(b, 9) - 1);
}

// Makes sure of `count` values, some of them new, and counts them as taken.
static void take(Builder *b, Site *site, uint32_t count) {
    for (uint32_t fresh = below(b, count + 1); fresh || site->depth<count; fresh -= fresh> 0)
        add_atom(b, site);
    site->depth -= count;
}

// The same for one new value on top of those that have been taken.
static void take_fresh(Builder *b, Site *site) {
    add_atom(b, site);
    site->depth--;
}

static void take_flag(Builder *b, Site *site) {
    take_fresh(b, site);
    if (below(b, 3) == 0) return;
    take_fresh(b, site);
    add(site, NODE_EQ + below(b, NODE_GE - NODE_EQ + 1), 0);
}

static void add_quotation(Builder *b, Site *site, uint32_t takes, uint32_t leaves) {
    add_body(b, open_quotation(b, site, takes), leaves);
}

static bool add_address(Builder *b, Site *site, uint32_t takes, uint32_t leaves) {
    for (uint32_t i = 0, first = below(b, b->callable); i < b->callable; i++) {
        uint32_t index = (first + i) % b->callable;
        const RandomWord *word = &b->program->words.items[index];
        if (!word->takes_any || word->takes != takes || word->leaves != leaves) continue;
        add(site, NODE_ADDRESS, (int32_t)index);
        return true;
    }
    return false;
}

// Pushes code of this effect: mostly a literal quotation, and else one that is worked out.
static void add_code_value(Builder *b, Site *site, uint32_t takes, uint32_t leaves) {
    uint32_t choice = below(b, 16);
    if (choice < 2) { // a combinator wants a literal to have been written, whatever it then gets
        open_quotation(b, site, 0);
        ADD(site, NODE_DROP);
    }
    if (choice == 0 && add_address(b, site, takes, leaves)) return;
    if (choice == 1) {
        Site now = *site; // the loop stack of `site` is the one that the code will see, later
        now.loop_numbers = 0;
        take_flag(b, &now);
        for (int arm = 0; arm < 2; arm++) {
            Site inner = open_quotation(b, site, 0);
            add_quotation(b, &inner, takes, leaves);
        }
        ADD(site, NODE_IF);
        return;
    }
    add_quotation(b, site, takes, leaves);
    if (choice == 2) ADD(site, NODE_DUP, NODE_DROP);
    if (choice != 3) return;
    vec_push(&site->code->nodes, (Node){.kind = NODE_GIRD, .size = 1});
    ADD(site, NODE_LOCAL_READ, NODE_UNGIRD);
}

// ---- Steps

static void step_calculate(Builder *b, Site *site) {
    NodeKind kind = below(b, NODE_NOT + 1);
    bool divides = kind >= NODE_DIV && kind <= NODE_DIVMOD;
    take(b, site, kind < NODE_INC ? 2 : 1);
    if (divides) add_with(site, 1 << below(b, 3), NODE_OR);
    add(site, kind, 0);
    site->depth += 1 + (kind == NODE_DIVMOD);
}

static void step_scale(Builder *b, Site *site) {
    static const NodeKind KINDS[] = {NODE_ADD, NODE_SUB, NODE_MUL, NODE_DIV,
                                     NODE_MOD, NODE_SHL, NODE_SAR, NODE_AND};
    static const int32_t FACTORS[] = {1, -1, 2, 4, 8, -4, 3, 32, INT32_MIN};
    take(b, site, 1);
    int32_t factor = RANDOM_PICK(&b->random, FACTORS);
    add_with(site, factor, RANDOM_PICK(&b->random, KINDS));
    site->depth++;
}

static void step_shuffle(Builder *b, Site *site) {
    static const uint8_t TAKES[] = {1, 1, 2, 2, 3}, LEAVES[] = {2, 0, 2, 3, 3};
    uint32_t choice = below(b, COUNT_OF(TAKES) + 2), reach = below(b, 4);
    bool is_counted = choice >= COUNT_OF(TAKES);
    NodeKind kind = NODE_DUP + choice;
    take(b, site, is_counted ? reach + 1 : TAKES[choice]);
    if (is_counted) add(site, NODE_NUMBER, (int32_t)reach);
    add(site, kind, 0);
    site->depth += is_counted ? reach + 1 + (kind == NODE_PICK) : LEAVES[choice];
}

static void step_print(Builder *b, Site *site) {
    take(b, site, 1);
    add(site, below(b, 4) ? NODE_PRINT : NODE_EMIT, 0);
    if (below(b, 12) == 0) ADD(site, NODE_YIELD);
}

static void step_store(Builder *b, Site *site) {
    take(b, site, 1);
    if (below(b, 3) == 0 || !add_local(b, site, true)) add_cell(site, WORD_CELL + below(b, 3), NODE_STOREI);
}

static void step_block(Builder *b, Site *site) {
    bool writes = below(b, 2);
    uint32_t field = WORD_FIELD + 3 * below(b, FIELD_COUNT), choice = below(b, 3);
    take(b, site, writes);
    add(site, NODE_WORD, WORD_ARRAY);
    if (choice == 0) {
        add(site, NODE_WORD, (int32_t)(field + 1 + writes));
    } else if (choice == 1) {
        add(site, NODE_WORD, (int32_t)field);
    } else {
        take_fresh(b, site);
        add_with(site, ARRAY_CELLS - 1, NODE_AND);
        add_with(site, 4, NODE_MUL);
    }
    if (choice) ADD(site, NODE_ADD, writes ? NODE_STOREI : NODE_LOADI);
    site->depth += !writes;
}

static void step_string(Builder *b, Site *site) {
    add(site, NODE_STRING, (int32_t)below(b, 100));
    if (below(b, 3) == 0) {
        add(site, below(b, 2) ? NODE_DUP : NODE_STRING, vec_last(&site->code->nodes).value);
        ADD(site, NODE_EQ);
        site->depth++;
        return;
    }
    Site test = open_quotation(b, site, 0), body = open_quotation(b, site, 0);
    ADD(&test, NODE_DUP);
    add(&test, NODE_WORD, WORD_BYTE);
    ADD(&test, NODE_DUP);
    ADD(&body, NODE_EMIT, NODE_INC);
    ADD(site, NODE_WHILE, NODE_DROP, NODE_DROP);
}

static void step_call(Builder *b, Site *site) {
    if (b->callable == FIRST_RANDOM_WORD) return;
    uint32_t index = FIRST_RANDOM_WORD + below(b, b->callable - FIRST_RANDOM_WORD);
    const RandomWord *word = &b->program->words.items[index];
    take(b, site, word->takes);
    if (!word->takes_any) add_with(site, 3, NODE_AND); // the depth of its recursion
    add(site, NODE_WORD, (int32_t)index);
    site->depth += word->leaves;
}

static void step_branch(Builder *b, Site *site) {
    NodeKind kind = NODE_WHEN + below(b, 3);
    uint32_t takes = below(b, 3), leaves = kind == NODE_IF ? below(b, 3) : takes;
    bool has_flag = below(b, 3) == 0;
    take(b, site, takes + has_flag);
    if (!has_flag) take_flag(b, site);
    for (int arm = 0; arm <= (kind == NODE_IF); arm++) add_code_value(b, site, takes, leaves);
    if (kind == NODE_IF && below(b, 8) == 0) ADD(site, NODE_SWAP);
    add(site, kind, 0);
    site->depth += leaves;
}

static void step_apply(Builder *b, Site *site) {
    uint32_t takes = below(b, 3), leaves = below(b, 3), choice = below(b, 8);
    bool is_dip = choice == 3 || choice == 4, is_keep = choice == 5 && takes;
    take(b, site, takes + is_dip);
    Site operand = choice == 2 ? elsewhere(*site) : *site;
    if (is_dip || is_keep) operand.loop_numbers = operand.loop_numbers << 1 | 1;
    add_code_value(b, &operand, takes, leaves);
    if (choice < 3)
        add(site, NODE_WORD, (int32_t)(WORD_APPLY + choice));
    else
        add(site, is_dip ? NODE_DIP : is_keep ? NODE_KEEP : NODE_CALL, 0);
    site->depth += leaves + (is_dip || is_keep);
}

static void step_times(Builder *b, Site *site) {
    uint32_t carried = below(b, 3);
    take(b, site, carried);
    Site operand = *site;
    operand.loop_numbers = operand.loop_numbers << 2 | 1;
    add_code_value(b, &operand, carried, carried);
    if (below(b, 2)) {
        add(site, NODE_NUMBER, (int32_t)below(b, 6) - 1);
    } else {
        take_fresh(b, site);
        add_with(site, 4, NODE_MOD);
    }
    ADD(site, NODE_TIMES);
    site->depth += carried;
}

static void open_frame(Builder *b, Site *site, Scope scope) {
    scope.first_name = below(b, RANDOM_LOCAL_NAMES);
    if (scope.is_named)
        vec_push(&site->code->nodes,
                 (Node){.kind = NODE_GIRD, .value = (int32_t)scope.first_name, .size = scope.size});
    else
        add_with(site, scope.size, NODE_FRAME);
    site->scopes[site->scope_count++] = scope;
}

static void close_frame(Site *site) {
    const Scope *scope = &site->scopes[--site->scope_count];
    if (scope->is_named)
        ADD(site, NODE_UNGIRD);
    else
        add_with(site, scope->size, NODE_UNFRAME);
}

typedef enum { COUNTER_ON_STACK, COUNTER_IN_LOCAL, COUNTER_IN_CELL } CounterPlace;

static void use_counter(Site *site, CounterPlace place, bool writes) {
    if (place == COUNTER_IN_CELL)
        add_cell(site, WORD_ROUNDS, writes ? NODE_STOREI : NODE_LOADI);
    else if (place == COUNTER_IN_LOCAL)
        add(site, writes ? NODE_LOCAL_WRITE : NODE_LOCAL_READ,
            (int32_t)site->scopes[site->scope_count - 1].first_name);
}

static void step_while(Builder *b, Site *site) {
    CounterPlace place = site->scope_count < MOST_SCOPES ? below(b, 3) : COUNTER_ON_STACK;
    take(b, site, 1);
    add_with(site, 3, NODE_AND);
    if (place == COUNTER_IN_LOCAL)
        open_frame(b, site, (Scope){.is_named = true, .is_counter = true, .size = 1});
    else
        use_counter(site, place, true);
    Site test = open_quotation(b, site, 0), body = open_quotation(b, site, 0);
    body.loop_numbers = test.loop_numbers <<= 2;
    if (below(b, 4) == 0) add_steps(b, &test, 0);
    if (place == COUNTER_ON_STACK) ADD(&test, NODE_DUP);
    use_counter(&test, place, false);
    add_with(&test, 0, NODE_GT);
    use_counter(&body, place, false);
    ADD(&body, NODE_DEC);
    use_counter(&body, place, true);
    add_body(b, body, 0);
    ADD(site, NODE_WHILE);
    if (place == COUNTER_IN_LOCAL) close_frame(site);
    site->depth += place == COUNTER_ON_STACK;
}

static void step_frame(Builder *b, Site *site) {
    if (site->scope_count == MOST_SCOPES) return;
    uint32_t size = 1 + below(b, 3);
    take(b, site, size);
    open_frame(b, site, (Scope){.is_named = below(b, 3) > 0, .size = size});
    site->nesting++;
    add_steps(b, site, below(b, 3));
    site->nesting--;
    close_frame(site);
}

static void step_hook(Builder *b, Site *site) {
    if (below(b, 2)) {
        Site stored = elsewhere(*site);
        add_code_value(b, &stored, 1, 1);
        add_cell(site, WORD_HOOK, NODE_STOREI);
        return;
    }
    take(b, site, 1);
    add_cell(site, WORD_HOOK, NODE_LOADI);
    ADD(site, NODE_DUP);
    add_with(site, 0, NODE_GT);
    Site set = open_quotation(b, site, 0), unset = open_quotation(b, site, 0);
    ADD(&set, NODE_CALL);
    ADD(&unset, NODE_DROP);
    ADD(site, NODE_IF);
    site->depth++;
}

static void step_loop_stack(Builder *b, Site *site) {
    if (!b->uses_loop_stack) return;
    take(b, site, 1);
    ADD(site, NODE_PUSHR);
    Site inner = *site;
    inner.loop_numbers = inner.loop_numbers << 1 | 1;
    inner.nesting++;
    add_steps(b, &inner, site->depth);
    ADD(site, NODE_POPR);
    site->depth++;
}

// What real programs get away with.
static void step_quirk(Builder *b, Site *site) {
    uint32_t choice = below(b, 8);
    if (choice == 0) { // a leak
        take_fresh(b, site);
    } else if (choice == 1) { // if where if-else was meant
        take_flag(b, site);
        for (int arm = 0; arm < 2; arm++) add_quotation(b, site, 0, 0);
        ADD(site, NODE_WHEN);
    } else if (choice < 5) { // a slot of a frame that has been closed, or of a caller's
        add_with(site, site->scope_count ? (int32_t)below(b, 9) - 4 : -1 - (int32_t)below(b, 5),
                 NODE_SLOT_READ);
        ADD(site, NODE_PRINT);
    } else if (choice == 5) {
        take(b, site, 1);
        add_with(site, site->scope_count ? (int32_t)below(b, 3) - 2 : -2, NODE_SLOT_WRITE);
    } else if (site->scope_count && site->scopes[0].is_named) { // a local, whichever frames are open
        add(site, NODE_LOCAL_READ, (int32_t)site->scopes[0].first_name);
        ADD(site, NODE_PRINT);
    }
}

static void step_fault(Builder *b, Site *site) {
    static const NodeKind OPERATIONS[] = {NODE_DIV,     NODE_DIVMOD,    NODE_LOADI,     NODE_STOREI,
                                          NODE_PICK,    NODE_ROLL,      NODE_CALL,      NODE_FRAME,
                                          NODE_UNFRAME, NODE_SLOT_READ, NODE_SLOT_WRITE};
    static const int32_t OPERANDS[] = {0, 0, 1, 2, -1, -4, 40, 5000, 0x1000000};
    uint32_t choice = below(b, 4);
    if (choice == 0) {
        NodeKind stray = below(b, NODE_CALL + 1);
        if (b->uses_loop_stack || stray < NODE_PUSHR || stray > NODE_PEEKR2) add(site, stray, 0);
    } else if (choice == 1) {
        for (uint32_t drops = site->depth + below(b, 3); drops; drops--) ADD(site, NODE_DROP);
    } else {
        take(b, site, 1);
        int32_t operand = RANDOM_PICK(&b->random, OPERANDS);
        add_with(site, operand, RANDOM_PICK(&b->random, OPERATIONS));
        site->depth++;
    }
}

static void add_step(Builder *b, Site *site) {
    // Those from `step_branch` on have code inside them.
    static void (*const STEPS[])(Builder *, Site *) = {
        step_calculate, step_calculate, step_scale, step_shuffle, step_shuffle, step_print,      step_print,
        step_store,     step_store,     step_block, step_string,  step_call,    step_call,       step_branch,
        step_branch,    step_apply,     step_times, step_while,   step_frame,   step_loop_stack, step_hook};
    enum { FLAT_STEPS = 13 };
    if (b->program->options.quirks && below(b, 16) == 0 && site->nesting < MOST_NESTING) step_quirk(b, site);
    if (b->program->options.faults && below(b, 40) == 0) step_fault(b, site);
    bool may_nest = below(b, MOST_NESTING) >= site->nesting;
    uint32_t choice = below(b, may_nest ? COUNT_OF(STEPS) : FLAT_STEPS);
    if (!(b->left_out >> choice & 1)) STEPS[choice](b, site);
}

static void settle(Builder *b, Site *site, uint32_t leaves) {
    static const NodeKind SPENDERS[] = {NODE_PRINT, NODE_DROP, NODE_ADD, NODE_XOR, NODE_SUB};
    while (site->depth < leaves) add_atom(b, site);
    for (; site->depth > leaves; site->depth--) add(site, SPENDERS[below(b, site->depth > 1 ? 5 : 2)], 0);
}

static void add_steps(Builder *b, Site *site, uint32_t leaves) {
    for (uint32_t count = below(b, site->nesting ? 4 : 7); count; count--) add_step(b, site);
    settle(b, site, leaves);
}

// Ends a body in one of the ways that leave it early or by a jump.
static void add_ending(Builder *b, Site *site, uint32_t leaves) {
    uint32_t choice = site->nesting < MOST_NESTING ? below(b, 12) : 0;
    if (choice == 0) {
        if (below(b, 2)) return;
        ADD(site, NODE_EXIT);
    } else if (choice == 1) {
        Site target = elsewhere(*site);
        add_code_value(b, &target, leaves, leaves);
        ADD(site, NODE_JUMP);
    } else if (choice < 4) {
        NodeKind kind = NODE_WHEN + below(b, 3);
        take_flag(b, site);
        for (int arm = 0; arm <= (kind == NODE_IF); arm++) add_code_value(b, site, leaves, leaves);
        add(site, kind, 0);
    } else if (choice < 6 && add_address(b, site, leaves, leaves)) {
        vec_last(&site->code->nodes).kind = NODE_WORD;
    }
    if (choice < 2 && below(b, 2)) add_with(site, 99, NODE_PRINT); // never runs
}

// A whole word or quotation, which may keep its inputs in a frame.
static void add_body(Builder *b, Site site, uint32_t leaves) {
    uint32_t choice = site.depth && site.scope_count < MOST_SCOPES ? below(b, site.nesting ? 12 : 5) : 5;
    if (choice < 4) {
        open_frame(b, &site, (Scope){.is_named = choice < 3, .size = site.depth});
        site.depth = 0;
    }
    add_steps(b, &site, leaves);
    if (choice == 2 || choice == 3) close_frame(&site);
    add_ending(b, &site, leaves);
}

// ---- Words

static Site add_word(Builder *b, RandomWord word) {
    word.body = new_code(b);
    vec_push(&b->program->words, word);
    return (Site){.code = word.body, .depth = word.takes};
}

static void add_block(Builder *b, const char *name, uint32_t size) {
    RandomProgram *program = b->program;
    const char *declaration = arena_printf(&program->arena, "RESERVE %s %u ;\n", name, size);
    Site site =
        add_word(b, (RandomWord){.name = name, .declaration = declaration, .leaves = 1, .takes_any = true});
    add(&site, NODE_NUMBER, (int32_t)(RANDOM_FIRST_BLOCK + program->reserved_bytes));
    program->reserved_bytes += (size + 3) & ~3U;
}

static void add_fields(Builder *b) {
    for (uint32_t i = 0; i < 3 * FIELD_COUNT; i++) {
        const char *name = arena_printf(&b->program->arena, "Rec.f%u%.*s", i / 3, i % 3 > 0, &" @!"[i % 3]);
        Site site =
            add_word(b, (RandomWord){.name = name, .declaration = i ? "" : "FIELDS Rec f0 f1 f2 ;\n"});
        add(&site, NODE_NUMBER, (int32_t)(i / 3 * 4));
        if (i % 3) ADD(&site, NODE_ADD, i % 3 == 1 ? NODE_LOADI : NODE_STOREI);
    }
}

static void add_fixed_words(Builder *b) {
    static const char *const BLOCKS[] = {"CELL", "TINY", "WIDE", "ARRAY", "HOOK", "ROUNDS", "RUNS"};
    static const uint32_t SIZES[] = {4, 1, 6, 4 * ARRAY_CELLS, 4, 4, 4};
    for (size_t i = 0; i < COUNT_OF(BLOCKS); i++) add_block(b, BLOCKS[i], SIZES[i]);
    add_fields(b);
    Site site = add_word(
        b, (RandomWord){.name = "byte@",
                        .declaration = "@byte@ DUP -4 AND LOADI SWAP NOT 3 AND 8 * SHR 255 AND ;\n"});
    ADD(&site, NODE_BYTE);
    site = add_word(b, (RandomWord){.name = "apply"});
    ADD(&site, NODE_CALL);
    site = add_word(b, (RandomWord){.name = "go"});
    ADD(&site, NODE_JUMP);
    site = add_word(b, (RandomWord){.name = "apply-framed"});
    vec_push(&site.code->nodes, (Node){.kind = NODE_GIRD, .size = 1});
    ADD(&site, NODE_LOCAL_READ, NODE_CALL);
    site = add_word(b, (RandomWord){.name = "peek"});
    if (b->uses_loop_stack) ADD(&site, NODE_PEEKR);
}

// ( n -- m ), where n counts down: by a tail call, with work after the call, or with n in a local.
static void add_recursion(Builder *b, Site site) {
    uint32_t choice = below(b, 3);
    CounterPlace place = choice == 2 ? COUNTER_IN_LOCAL : COUNTER_ON_STACK;
    if (place == COUNTER_IN_LOCAL)
        open_frame(b, &site, (Scope){.is_named = true, .is_counter = true, .size = 1});
    else
        ADD(&site, NODE_DUP);
    use_counter(&site, place, false);
    add_with(&site, 0, NODE_GT);
    Site deeper = open_quotation(b, &site, 0);
    add_steps(b, &deeper, 0);
    use_counter(&deeper, place, false);
    ADD(&deeper, NODE_DEC);
    add(&deeper, NODE_WORD, (int32_t)b->callable);
    deeper.depth = 1;
    if (choice) add_body(b, deeper, 1);
    add_quotation(b, &site, place == COUNTER_ON_STACK, 1);
    ADD(&site, NODE_IF);
}

static void add_random_word(Builder *b) {
    static const char *const MODULES[] = {NULL, "GAME", "UTIL"};
    RandomProgram *program = b->program;
    RandomWord word = {.name = arena_printf(&program->arena, "w%u", b->callable - FIRST_RANDOM_WORD)};
    word.module = program->options.modules ? RANDOM_PICK(&b->random, MODULES) : NULL;
    word.is_in_library = program->options.library && below(b, 2);
    word.takes_any = below(b, 6) > 0;
    word.takes = word.takes_any ? below(b, 4) : 1;
    word.leaves = word.takes_any ? below(b, 3) : 1;
    Site site = add_word(b, word);
    if (word.takes_any)
        add_body(b, site, word.leaves);
    else
        add_recursion(b, site);
    b->callable++;
}

// Runs the program once more, with its memory and stacks as they are.
static void add_restart(Builder *b, Site *site) {
    add_cell(site, WORD_RUNS, NODE_LOADI);
    Site again = open_quotation(b, site, 0);
    add(&again, NODE_NUMBER, 1);
    add_cell(&again, WORD_RUNS, NODE_STOREI);
    add_with(&again, RANDOM_IMAGE_BASE, NODE_JUMP);
    ADD(site, NODE_UNLESS);
}

static void add_program(Builder *b) {
    b->left_out = random_next(&b->random);
    b->left_out &= below(b, 2) ? random_next(&b->random) : 0;
    b->uses_loop_stack = below(b, 3) == 0;
    add_fixed_words(b);
    b->callable = FIRST_RANDOM_WORD;
    for (uint32_t count = below(b, 7); count; count--) add_random_word(b);
    Site site = {.code = b->program->main = new_code(b)};
    for (uint32_t count = 2 + below(b, 4); count; count--) {
        add_step(b, &site);
        add_step(b, &site);
        step_call(b, &site);
    }
    if (below(b, 10) == 0) add_restart(b, &site);
    if (below(b, 10) == 0) ADD(&site, b->program->options.faults ? NODE_EXIT : NODE_HALT);
}

static bool is_usable(RandomProgram *program) {
    if (!random_program_bind(program)) return false;
    Prediction run = predict_run(program);
    bool usable = !run.is_undefined;
    prediction_free(&run);
    return usable;
}

RandomProgram *random_program_new(uint64_t seed, RandomOptions options) {
    for (Random attempts = {seed};;) {
        RandomProgram *program = mem_alloc(sizeof *program);
        *program = (RandomProgram){.seed = seed, .options = options};
        add_program(&(Builder){.program = program, .random = {random_next(&attempts)}});
        if (is_usable(program)) return random_program_render(program), program;
        random_program_free(program);
    }
}

void random_program_free(RandomProgram *program) {
    VEC_EACH (code, &program->bodies) vec_free(&(*code)->nodes);
    vec_free(&program->bodies);
    vec_free(&program->words);
    buffer_free(&program->text);
    buffer_free(&program->library);
    arena_free(&program->arena);
    free(program);
}
