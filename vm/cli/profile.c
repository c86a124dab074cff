// profile.c: where the steps of a run went: by word or label if there is a map, else by instruction.
#include <inttypes.h>

#include "base/name_table.h"
#include "base/report.h"
#include "vm/cli/session.h"

// Without a map there is a row for each instruction, and only the hottest are of use.
enum { MAX_INSTRUCTION_ROWS = 20 };

typedef struct {
    uint64_t steps;
    uint32_t address; // the first that it counts
    const char *name; // NULL for a single instruction
} Row;

typedef VEC(Row) Rows;

// An image may be a small part of a large address space, so counters are made a page at a time.
enum { ADDRESSES_IN_PAGE = 4096 };

static size_t page_count(const Machine *machine) {
    uint64_t addresses = machine_memory_size(machine, MACHINE_CODE_SPACE) / machine_type(machine)->unit_bytes;
    return addresses / ADDRESSES_IN_PAGE + 1;
}

void profile_start(Session *session) {
    session->step_pages = mem_zeroed(page_count(session->machine), sizeof *session->step_pages);
}

void profile_free(Session *session) {
    for (size_t i = 0; session->step_pages && i < page_count(session->machine); i++)
        free(session->step_pages[i]);
    free(session->step_pages);
}

MachineStop profile_run(Session *session, uint64_t budget) {
    MachineStop stop = MACHINE_BUDGET_SPENT;
    for (; budget > 0 && stop == MACHINE_BUDGET_SPENT; budget--) {
        uint32_t pc = machine_pc(session->machine);
        stop = machine_step(session->machine);
        if (stop == MACHINE_FAULTED) break;
        uint64_t **page = &session->step_pages[pc / ADDRESSES_IN_PAGE];
        if (!*page) *page = mem_zeroed(ADDRESSES_IN_PAGE, sizeof **page);
        (*page)[pc % ADDRESSES_IN_PAGE]++;
    }
    return stop;
}

static int hottest_first(const void *left, const void *right) {
    const Row *a = left, *b = right;
    if (a->steps != b->steps) return a->steps > b->steps ? -1 : 1;
    return a->address < b->address ? -1 : a->address > b->address;
}

static Rows gather(const Session *session) {
    Rows rows = {0};
    NameTable names = {.exact_case = true};
    size_t count = page_count(session->machine) * ADDRESSES_IN_PAGE;
    for (uint32_t address = 0; address < count; address++) {
        const uint64_t *page = session->step_pages[address / ADDRESSES_IN_PAGE];
        if (!page) address += ADDRESSES_IN_PAGE - 1;
        Row row = {page ? page[address % ADDRESSES_IN_PAGE] : 0, address, NULL};
        if (row.steps == 0) continue;
        uint32_t number = rows.count;
        if (session->map) {
            row.name = source_map_name_at(session->map, address);
            if (!row.name) row.name = "<unnamed>";
            number = name_table_add(&names, text_of(row.name));
        }
        if (number < rows.count)
            rows.items[number].steps += row.steps;
        else
            vec_push(&rows, row);
    }
    name_table_free(&names);
    vec_sort(&rows, hottest_first);
    return rows;
}

void profile_print(Session *session) {
    Rows rows = gather(session);
    uint64_t total = machine_steps(session->machine);
    Buffer text = {0};
    buffer_printf(&text, "\n=== Profile ===\n%14s %7s  %s\n", "Steps", "Share",
                  session->map ? "Word" : "Instruction");
    for (uint32_t i = 0; i < rows.count && (session->map || i < MAX_INSTRUCTION_ROWS); i++) {
        const Row *row = &rows.items[i];
        MachineInstruction instruction;
        buffer_printf(&text, "%14" PRIu64 " %6.1f%%  ", row->steps,
                      100.0 * (double)row->steps / (double)total);
        if (row->name)
            report_add_printable(&text, text_of(row->name));
        else if (machine_disassemble(session->machine, row->address, &instruction))
            buffer_printf(&text, "%" PRIu32 ": %s", row->address, instruction.text);
        buffer_add_char(&text, '\n');
    }
    buffer_printf(&text, "%14" PRIu64 " steps in all\n", total);
    if (!session->map)
        buffer_add_string(&text, "For steps by word, run a source, or an image that has a map (luxc -g).\n");
    session_print(session, &text);
    buffer_free(&text);
    vec_free(&rows);
}
