#include "tests/generator/current/steps.h"

// For code that runs under other frames or loops than those that it is written in.
static BuildSite elsewhere(BuildSite site) {
    site.first_usable_scope = site.scope_count;
    site.loop_numbers = 0;
    return site;
}

// ---- Operands

// Reads or writes a local, by its name if that is sure to reach it. False if there is none to use.
static bool add_local(ProgramBuilder *b, BuildSite *site, bool writes) {
    if (site->scope_count == site->first_usable_scope) return false;
    uint32_t chosen = site->first_usable_scope + below(b, site->scope_count - site->first_usable_scope);
    const FrameInScope *scope = &site->scopes[chosen];
    if (writes && scope->is_counter) return false;
    uint32_t place = below(b, scope->size), slot = scope->size - 1 - place;
    uint32_t name = (scope->first_name + place) % RANDOM_LOCAL_NAMES;
    bool by_name = scope->is_named;
    for (const FrameInScope *inner = scope + 1; inner < site->scopes + site->scope_count; inner++) {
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
static bool add_peek(ProgramBuilder *b, BuildSite *site) {
    uint32_t depth = below(b, 2);
    if (!b->uses_loop_stack || !(site->loop_numbers >> depth & 1)) return false;
    if (depth == 0 && below(b, 2))
        add(site, NODE_WORD, WORD_PEEK);
    else
        add(site, NODE_PEEKR + depth, 0);
    return true;
}

static void add_atom(ProgramBuilder *b, BuildSite *site) {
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
static void take(ProgramBuilder *b, BuildSite *site, uint32_t count) {
    for (uint32_t fresh = below(b, count + 1); fresh || site->depth<count; fresh -= fresh> 0)
        add_atom(b, site);
    site->depth -= count;
}

// The same for one new value on top of those that have been taken.
static void take_fresh(ProgramBuilder *b, BuildSite *site) {
    add_atom(b, site);
    site->depth--;
}

static void take_flag(ProgramBuilder *b, BuildSite *site) {
    take_fresh(b, site);
    if (below(b, 3) == 0) return;
    take_fresh(b, site);
    add(site, NODE_EQ + below(b, NODE_GE - NODE_EQ + 1), 0);
}

void steps_add_quotation(ProgramBuilder *b, BuildSite *site, uint32_t takes, uint32_t leaves) {
    steps_add_body(b, open_quotation(b, site, takes), leaves);
}

static bool add_address(ProgramBuilder *b, BuildSite *site, uint32_t takes, uint32_t leaves) {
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
static void add_code_value(ProgramBuilder *b, BuildSite *site, uint32_t takes, uint32_t leaves) {
    uint32_t choice = below(b, 16);
    if (choice < 2) { // a combinator wants a literal to have been written, whatever it then gets
        open_quotation(b, site, 0);
        ADD(site, NODE_DROP);
    }
    if (choice == 0 && add_address(b, site, takes, leaves)) return;
    if (choice == 1) {
        BuildSite now = *site; // the loop stack of `site` is the one that the code will see, later
        now.loop_numbers = 0;
        take_flag(b, &now);
        for (int arm = 0; arm < 2; arm++) {
            BuildSite inner = open_quotation(b, site, 0);
            steps_add_quotation(b, &inner, takes, leaves);
        }
        ADD(site, NODE_IF);
        return;
    }
    steps_add_quotation(b, site, takes, leaves);
    if (choice == 2) ADD(site, NODE_DUP, NODE_DROP);
    if (choice != 3) return;
    vec_push(&site->code->nodes, (Node){.kind = NODE_GIRD, .size = 1});
    ADD(site, NODE_LOCAL_READ, NODE_UNGIRD);
}

// ---- Steps

static void step_calculate(ProgramBuilder *b, BuildSite *site) {
    NodeKind kind = below(b, NODE_NOT + 1);
    bool divides = kind >= NODE_DIV && kind <= NODE_DIVMOD;
    take(b, site, kind < NODE_INC ? 2 : 1);
    if (divides) add_with(site, 1 << below(b, 3), NODE_OR);
    add(site, kind, 0);
    site->depth += 1 + (kind == NODE_DIVMOD);
}

static void step_scale(ProgramBuilder *b, BuildSite *site) {
    static const NodeKind KINDS[] = {NODE_ADD, NODE_SUB, NODE_MUL, NODE_DIV,
                                     NODE_MOD, NODE_SHL, NODE_SAR, NODE_AND};
    static const int32_t FACTORS[] = {1, -1, 2, 4, 8, -4, 3, 32, INT32_MIN};
    take(b, site, 1);
    int32_t factor = RANDOM_PICK(&b->random, FACTORS);
    add_with(site, factor, RANDOM_PICK(&b->random, KINDS));
    site->depth++;
}

static void step_shuffle(ProgramBuilder *b, BuildSite *site) {
    static const uint8_t TAKES[] = {1, 1, 2, 2, 3}, LEAVES[] = {2, 0, 2, 3, 3};
    uint32_t choice = below(b, COUNT_OF(TAKES) + 2), reach = below(b, 4);
    bool is_counted = choice >= COUNT_OF(TAKES);
    NodeKind kind = NODE_DUP + choice;
    take(b, site, is_counted ? reach + 1 : TAKES[choice]);
    if (is_counted) add(site, NODE_NUMBER, (int32_t)reach);
    add(site, kind, 0);
    site->depth += is_counted ? reach + 1 + (kind == NODE_PICK) : LEAVES[choice];
}

static void step_print(ProgramBuilder *b, BuildSite *site) {
    take(b, site, 1);
    add(site, below(b, 4) ? NODE_PRINT : NODE_EMIT, 0);
    if (below(b, 12) == 0) ADD(site, NODE_YIELD);
}

static void step_store(ProgramBuilder *b, BuildSite *site) {
    take(b, site, 1);
    if (below(b, 3) == 0 || !add_local(b, site, true)) add_cell(site, WORD_CELL + below(b, 3), NODE_STOREI);
}

static void step_block(ProgramBuilder *b, BuildSite *site) {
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

static void step_string(ProgramBuilder *b, BuildSite *site) {
    add(site, NODE_STRING, (int32_t)below(b, 100));
    if (below(b, 3) == 0) {
        add(site, below(b, 2) ? NODE_DUP : NODE_STRING, vec_last(&site->code->nodes).value);
        ADD(site, NODE_EQ);
        site->depth++;
        return;
    }
    BuildSite test = open_quotation(b, site, 0), body = open_quotation(b, site, 0);
    ADD(&test, NODE_DUP);
    add(&test, NODE_WORD, WORD_BYTE);
    ADD(&test, NODE_DUP);
    ADD(&body, NODE_EMIT, NODE_INC);
    ADD(site, NODE_WHILE, NODE_DROP, NODE_DROP);
}

void steps_add_call(ProgramBuilder *b, BuildSite *site) {
    if (b->callable == FIRST_RANDOM_WORD) return;
    uint32_t index = FIRST_RANDOM_WORD + below(b, b->callable - FIRST_RANDOM_WORD);
    const RandomWord *word = &b->program->words.items[index];
    take(b, site, word->takes);
    if (!word->takes_any) add_with(site, 3, NODE_AND); // the depth of its recursion
    add(site, NODE_WORD, (int32_t)index);
    site->depth += word->leaves;
}

static void step_branch(ProgramBuilder *b, BuildSite *site) {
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

static void step_apply(ProgramBuilder *b, BuildSite *site) {
    uint32_t takes = below(b, 3), leaves = below(b, 3), choice = below(b, 8);
    bool is_dip = choice == 3 || choice == 4, is_keep = choice == 5 && takes;
    take(b, site, takes + is_dip);
    BuildSite operand = choice == 2 ? elsewhere(*site) : *site;
    if (is_dip || is_keep) operand.loop_numbers = operand.loop_numbers << 1 | 1;
    add_code_value(b, &operand, takes, leaves);
    if (choice < 3)
        add(site, NODE_WORD, (int32_t)(WORD_APPLY + choice));
    else
        add(site, is_dip ? NODE_DIP : is_keep ? NODE_KEEP : NODE_CALL, 0);
    site->depth += leaves + (is_dip || is_keep);
}

static void step_times(ProgramBuilder *b, BuildSite *site) {
    uint32_t carried = below(b, 3);
    take(b, site, carried);
    BuildSite operand = *site;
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

static void step_while(ProgramBuilder *b, BuildSite *site) {
    CounterPlace place = site->scope_count < MOST_SCOPES ? below(b, 3) : COUNTER_ON_STACK;
    take(b, site, 1);
    add_with(site, 3, NODE_AND);
    if (place == COUNTER_IN_LOCAL)
        open_frame(b, site, (FrameInScope){.is_named = true, .is_counter = true, .size = 1});
    else
        use_counter(site, place, true);
    BuildSite test = open_quotation(b, site, 0), body = open_quotation(b, site, 0);
    body.loop_numbers = test.loop_numbers <<= 2;
    if (below(b, 4) == 0) steps_add_some(b, &test, 0);
    if (place == COUNTER_ON_STACK) ADD(&test, NODE_DUP);
    use_counter(&test, place, false);
    add_with(&test, 0, NODE_GT);
    use_counter(&body, place, false);
    ADD(&body, NODE_DEC);
    use_counter(&body, place, true);
    steps_add_body(b, body, 0);
    ADD(site, NODE_WHILE);
    if (place == COUNTER_IN_LOCAL) close_frame(site);
    site->depth += place == COUNTER_ON_STACK;
}

static void step_frame(ProgramBuilder *b, BuildSite *site) {
    if (site->scope_count == MOST_SCOPES) return;
    uint32_t size = 1 + below(b, 3);
    take(b, site, size);
    open_frame(b, site, (FrameInScope){.is_named = below(b, 3) > 0, .size = size});
    site->nesting++;
    steps_add_some(b, site, below(b, 3));
    site->nesting--;
    close_frame(site);
}

static void step_hook(ProgramBuilder *b, BuildSite *site) {
    if (below(b, 2)) {
        BuildSite stored = elsewhere(*site);
        add_code_value(b, &stored, 1, 1);
        add_cell(site, WORD_HOOK, NODE_STOREI);
        return;
    }
    take(b, site, 1);
    add_cell(site, WORD_HOOK, NODE_LOADI);
    ADD(site, NODE_DUP);
    add_with(site, 0, NODE_GT);
    BuildSite set = open_quotation(b, site, 0), unset = open_quotation(b, site, 0);
    ADD(&set, NODE_CALL);
    ADD(&unset, NODE_DROP);
    ADD(site, NODE_IF);
    site->depth++;
}

static void step_loop_stack(ProgramBuilder *b, BuildSite *site) {
    if (!b->uses_loop_stack) return;
    take(b, site, 1);
    ADD(site, NODE_PUSHR);
    BuildSite inner = *site;
    inner.loop_numbers = inner.loop_numbers << 1 | 1;
    inner.nesting++;
    steps_add_some(b, &inner, site->depth);
    ADD(site, NODE_POPR);
    site->depth++;
}

// What real programs get away with.
static void step_quirk(ProgramBuilder *b, BuildSite *site) {
    uint32_t choice = below(b, 8);
    if (choice == 0) { // a leak
        take_fresh(b, site);
    } else if (choice == 1) { // if where if-else was meant
        take_flag(b, site);
        for (int arm = 0; arm < 2; arm++) steps_add_quotation(b, site, 0, 0);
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

static void step_fault(ProgramBuilder *b, BuildSite *site) {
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

void steps_add_one(ProgramBuilder *b, BuildSite *site) {
    // Those from `step_branch` on have code inside them.
    static void (*const STEPS[])(ProgramBuilder *, BuildSite *) = {
        step_calculate, step_calculate,  step_scale,  step_shuffle, step_shuffle, step_print,
        step_print,     step_store,      step_store,  step_block,   step_string,  steps_add_call,
        steps_add_call, step_branch,     step_branch, step_apply,   step_times,   step_while,
        step_frame,     step_loop_stack, step_hook};
    enum { FLAT_STEPS = 13 };
    if (b->program->options.quirks && below(b, 16) == 0 && site->nesting < MOST_NESTING) step_quirk(b, site);
    if (b->program->options.faults && below(b, 40) == 0) step_fault(b, site);
    bool may_nest = below(b, MOST_NESTING) >= site->nesting;
    uint32_t choice = below(b, may_nest ? COUNT_OF(STEPS) : FLAT_STEPS);
    if (!(b->left_out >> choice & 1)) STEPS[choice](b, site);
}

static void settle(ProgramBuilder *b, BuildSite *site, uint32_t leaves) {
    static const NodeKind SPENDERS[] = {NODE_PRINT, NODE_DROP, NODE_ADD, NODE_XOR, NODE_SUB};
    while (site->depth < leaves) add_atom(b, site);
    for (; site->depth > leaves; site->depth--) add(site, SPENDERS[below(b, site->depth > 1 ? 5 : 2)], 0);
}

void steps_add_some(ProgramBuilder *b, BuildSite *site, uint32_t leaves) {
    for (uint32_t count = below(b, site->nesting ? 4 : 7); count; count--) steps_add_one(b, site);
    settle(b, site, leaves);
}

// Ends a body in one of the ways that leave it early or by a jump.
static void add_ending(ProgramBuilder *b, BuildSite *site, uint32_t leaves) {
    uint32_t choice = site->nesting < MOST_NESTING ? below(b, 12) : 0;
    if (choice == 0) {
        if (below(b, 2)) return;
        ADD(site, NODE_EXIT);
    } else if (choice == 1) {
        BuildSite target = elsewhere(*site);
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

void steps_add_body(ProgramBuilder *b, BuildSite site, uint32_t leaves) {
    uint32_t choice = site.depth && site.scope_count < MOST_SCOPES ? below(b, site.nesting ? 12 : 5) : 5;
    if (choice < 4) {
        open_frame(b, &site, (FrameInScope){.is_named = choice < 3, .size = site.depth});
        site.depth = 0;
    }
    steps_add_some(b, &site, leaves);
    if (choice == 2 || choice == 3) close_frame(&site);
    add_ending(b, &site, leaves);
}
