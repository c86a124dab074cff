// recursion.c: finds the cycles of the call graph, and settles what depends on them.
//
// In 300K only a tail call within a cycle becomes a jump. That is all the dialect promises, and it keeps the
// frames of every other call for backtraces and the debugger. The current dialect promises them all.
#include "compiler/codegen/ir.h"

// The routines, then one more node that stands for whatever a computed call may reach.
typedef struct {
    uint32_t node_count;
    IndexList first_edge; // by node, and one more for the end
    IndexList edges;
} CallGraph;

static uint32_t callee_of(const IrUnit *unit, IrInstruction call) {
    return call.kind == OPERAND_ROUTINE ? call.operand : unit->routines.count;
}

static CallGraph build_graph(const IrUnit *unit, bool follow_computed_calls) {
    CallGraph graph = {.node_count = unit->routines.count + 1};
    VEC_EACH (routine, &unit->routines) {
        vec_push(&graph.first_edge, graph.edges.count);
        VEC_EACH (instruction, &routine->code) {
            if (ir_is_call(*instruction)) vec_push(&graph.edges, callee_of(unit, *instruction));
        }
    }
    vec_push(&graph.first_edge, graph.edges.count);
    for (uint32_t i = 0; follow_computed_calls && i < unit->routines.count; i++)
        if (unit->routines.items[i].is_address_taken) vec_push(&graph.edges, i);
    vec_push(&graph.first_edge, graph.edges.count);
    return graph;
}

// Tarjan's algorithm, on stacks of its own because a chain of calls can be as long as the program.
typedef struct {
    const CallGraph *graph;
    uint32_t *component; // 0 while the node is open or unseen
    uint32_t *order, *lowest, *next_edge;
    IndexList path, open;
    uint32_t seen;
} CycleSearch;

static void enter(CycleSearch *search, uint32_t node) {
    search->order[node] = search->lowest[node] = ++search->seen;
    search->next_edge[node] = search->graph->first_edge.items[node];
    vec_push(&search->path, node);
    vec_push(&search->open, node);
}

static void lower_to(uint32_t *lowest, uint32_t order) {
    if (order < *lowest) *lowest = order;
}

static void leave(CycleSearch *search) {
    uint32_t node = vec_pop(&search->path);
    if (search->path.count) lower_to(&search->lowest[vec_last(&search->path)], search->lowest[node]);
    if (search->lowest[node] != search->order[node]) return;
    while (!search->component[node]) search->component[vec_pop(&search->open)] = search->order[node];
}

static void search_from(CycleSearch *search, uint32_t root) {
    enter(search, root);
    while (search->path.count) {
        uint32_t node = vec_last(&search->path);
        if (search->next_edge[node] == search->graph->first_edge.items[node + 1]) {
            leave(search);
            continue;
        }
        uint32_t next = search->graph->edges.items[search->next_edge[node]++];
        if (!search->order[next])
            enter(search, next);
        else if (!search->component[next])
            lower_to(&search->lowest[node], search->order[next]);
    }
}

// A number for each node, the same for nodes that can reach each other. The caller frees it.
static uint32_t *find_cycles(const IrUnit *unit, bool follow_computed_calls) {
    CallGraph graph = build_graph(unit, follow_computed_calls);
    size_t count = graph.node_count;
    uint32_t *work = mem_zeroed(3 * count, sizeof *work);
    CycleSearch search = {.graph = &graph,
                          .component = mem_zeroed(count, sizeof *work),
                          .order = work,
                          .lowest = work + count,
                          .next_edge = work + 2 * count};
    for (uint32_t node = 0; node < count; node++)
        if (!search.order[node]) search_from(&search, node);
    free(work);
    vec_free(&search.path);
    vec_free(&search.open);
    vec_free(&graph.first_edge);
    vec_free(&graph.edges);
    return search.component;
}

static void mark_reentrant_loops(IrUnit *unit, uint32_t routine, const uint32_t *cycle) {
    IndexList open = {0};
    VEC_EACH (instruction, &unit->routines.items[routine].code) {
        if (instruction->op == IR_ENTER_LOOP) vec_push(&open, instruction->operand);
        if (open.count == 0) continue;
        IrLoop *innermost = &unit->loops.items[vec_last(&open)];
        if (ir_is_call(*instruction) && cycle[callee_of(unit, *instruction)] == cycle[routine])
            innermost->is_reentrant = true;
        if (instruction->op == IR_LEAVE_LOOP && --open.count > 0)
            unit->loops.items[vec_last(&open)].is_reentrant |= innermost->is_reentrant;
    }
    vec_free(&open);
}

// Without `cycle`, every tail call becomes a jump.
static void make_tail_jumps(IrUnit *unit, uint32_t routine, const uint32_t *cycle) {
    IrCode *code = &unit->routines.items[routine].code, rewritten = {0};
    vec_reserve(&rewritten, code->count);
    VEC_EACH (instruction, code) {
        if (instruction->is_tail && (!cycle || cycle[callee_of(unit, *instruction)] == cycle[routine])) {
            bool is_known = instruction->kind == OPERAND_ROUTINE;
            if (is_known && instruction->op == IR_CALLSTACK)
                vec_push(&rewritten, (IrInstruction){.op = IR_POP, .origin = instruction->origin});
            instruction->op = is_known ? IR_JMP : IR_JMPSTACK;
            unit->origins.items[instruction->origin].is_tail = true;
        }
        vec_push(&rewritten, *instruction);
    }
    vec_free(code);
    *code = rewritten;
}

void recursion_resolve(IrUnit *unit) {
    uint32_t *possible = find_cycles(unit, true), *certain = find_cycles(unit, false);
    for (uint32_t routine = 0; routine < unit->routines.count; routine++) {
        mark_reentrant_loops(unit, routine, possible);
        make_tail_jumps(unit, routine, certain);
    }
    free(possible);
    free(certain);
}

void recursion_jump_at_every_tail_call(IrUnit *unit) {
    for (uint32_t routine = 0; routine < unit->routines.count; routine++)
        make_tail_jumps(unit, routine, NULL);
}
