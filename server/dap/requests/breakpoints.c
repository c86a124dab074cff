// breakpoints.c: the requests that set breakpoints, and that ask where they could be set.
#include <inttypes.h>

#include "server/dap/addresses.h"
#include "server/dap/handles.h"
#include "server/dap/requests/handlers.h"
#include "server/dap/sources.h"

// A generated file can have a million words on one line, and an editor draws a mark for each.
enum { MAX_LOCATIONS = 10000 };

// Where a line's breakpoint was bound, in the text that it was set in.
static void add_bound_position(const Adapter *adapter, const Breakpoint *breakpoint, cJSON *described) {
    const BreakpointSpec *spec = &breakpoint->spec;
    MapSpan span = breakpoint->span;
    if (!spec->is_in_copy && !sources_follow(adapter, &span)) {
        uint32_t line =
            revision_saved_line(adapter->launch.target->sources.items[span.file].revision, span.line);
        span = (MapSpan){.line = line ? line : spec->line, .utf16_column = spec->utf16_column};
    }
    sources_add_position(adapter, described, span.line, spec->utf16_column ? span.utf16_column : 0);
}

static cJSON *describe(const Adapter *adapter, const Breakpoint *breakpoint) {
    const BreakpointSpec *spec = &breakpoint->spec;
    const Target *target = adapter->launch.target;
    cJSON *described = cJSON_CreateObject();
    json_add_integer(described, "id", breakpoint->id);
    json_add_bool(described, "verified", !breakpoint->problem);
    if (breakpoint->problem) {
        json_add_string(described, "message", breakpoint->problem);
        json_add_string(described, "reason", target ? "failed" : "pending");
        // nvim-dap finds the sign to mark by its line.
        if (spec->kind == BREAK_ON_LINE)
            sources_add_position(adapter, described, spec->line, spec->utf16_column);
        return described;
    }
    MapSpan span = breakpoint->span;
    if (spec->kind == BREAK_ON_LINE) {
        add_bound_position(adapter, breakpoint, described);
    } else if (span.line != 0) {
        bool is_in_file = sources_follow(adapter, &span);
        json_add(described, "source", sources_describe(adapter, span.file, !is_in_file));
        sources_add_position(adapter, described, span.line, span.utf16_column);
    }
    if (breakpoint->addresses.count > 0)
        address_add(described, "instructionReference",
                    address_of_code(target->type, breakpoint->addresses.items[0]));
    return described;
}

void breakpoints_announce(Adapter *adapter) {
    breakpoints_bind(&adapter->breakpoints, adapter->launch.target);
    VEC_EACH (breakpoint, &adapter->breakpoints.all) {
        cJSON *body = cJSON_CreateObject();
        json_add_string(body, "reason", "changed");
        json_add(body, "breakpoint", describe(adapter, *breakpoint));
        dap_send_event(adapter, "breakpoint", body);
    }
}

// ---- Setting

static void read_data_id(const cJSON *given, BreakpointSpec *spec) {
    const char *id = json_string(given, "dataId"), *access = json_string(given, "accessType");
    if (!id || (access && strcmp(access, "write") != 0)) return;
    char *rest;
    spec->offset = strtoll(id, &rest, 10);
    if (rest != id && *rest == '+') spec->length = strtoll(rest + 1, NULL, 10);
}

// `spec` comes with what all of the request's breakpoints share.
static BreakpointSpec read_spec(const Adapter *adapter, const cJSON *given, BreakpointSpec spec) {
    spec.condition = json_string(given, "condition");
    spec.hit_condition = json_string(given, "hitCondition");
    spec.log_message = json_string(given, "logMessage");
    MemoryAddress address;
    switch (spec.kind) {
    case BREAK_ON_LINE:
        spec.line = sources_read_line(adapter, given, "line", 1);
        spec.utf16_column = sources_read_column(adapter, given, "column", 0);
        break;
    case BREAK_ON_NAME: spec.subject = json_string(given, "name"); break;
    case BREAK_ON_INSTRUCTION:
        spec.offset =
            address_read(given, "instructionReference", &address) && address.space == MACHINE_CODE_SPACE
                ? address.offset
                : -1;
        break;
    case BREAK_ON_WRITE: read_data_id(given, &spec); break;
    }
    return spec;
}

static void replace(Adapter *adapter, DapRequest *request, BreakpointSpec shared) {
    VEC(BreakpointSpec) specs = {0};
    const cJSON *each, *given = json_array(request->arguments, "breakpoints");
    cJSON_ArrayForEach (each, given) {
        if (specs.count <= MAX_BREAKPOINTS) vec_push(&specs, read_spec(adapter, each, shared));
    }
    BreakpointList result = {0};
    if (!breakpoints_replace(&adapter->breakpoints, &shared, specs.items, specs.count, &result))
        dap_fail(request, "There can be at most %d breakpoints.", MAX_BREAKPOINTS);
    if (adapter->launch.debugger) debugger_note_breakpoints(adapter->launch.debugger);
    cJSON *answers = json_add_array(request->body, "breakpoints");
    VEC_EACH (breakpoint, &result) json_add(answers, NULL, describe(adapter, *breakpoint));
    vec_free(&result);
    vec_free(&specs);
}

void handle_set_breakpoints(Adapter *adapter, DapRequest *request) {
    NamedSource source = sources_find(adapter, json_get(request->arguments, "source"));
    // A source of an earlier launch still gets an answer for each of its breakpoints.
    replace(adapter, request,
            (BreakpointSpec){BREAK_ON_LINE, source.path ? source.path : "", .is_in_copy = source.is_copy});
    free(source.path);
}

void handle_set_function_breakpoints(Adapter *adapter, DapRequest *request) {
    replace(adapter, request, (BreakpointSpec){.kind = BREAK_ON_NAME});
}

void handle_set_instruction_breakpoints(Adapter *adapter, DapRequest *request) {
    replace(adapter, request, (BreakpointSpec){.kind = BREAK_ON_INSTRUCTION});
}

void handle_set_data_breakpoints(Adapter *adapter, DapRequest *request) {
    replace(adapter, request, (BreakpointSpec){.kind = BREAK_ON_WRITE});
}

// A fault always stops, as nothing can catch one. Clients send this all the same.
void handle_set_exception_breakpoints(Adapter *adapter, DapRequest *request) {
    (void)adapter;
    (void)request;
}

// ---- Asking

// Bytes of memory, and what to call them.
typedef struct {
    Cell first;
    uint64_t length;       // 0 for one cell
    const MapBlock *block; // that they lie in, or NULL
} WatchedBytes;

static WatchedBytes whole_block(const MachineType *type, const MapBlock *block) {
    return (WatchedBytes){{CELL_MEMORY, type->data_space, block->address}, block->size, block};
}

static bool find_watchable_variable(Adapter *adapter, DapRequest *request, const char *name,
                                    WatchedBytes *watched) {
    VariableScope scope;
    Variable variable;
    if (adapter->run != RUN_STOPPED || !handles_read_scope(adapter, request, &scope) ||
        !variable_find(handles_view(adapter), scope, name, &variable))
        return false;
    *watched = (WatchedBytes){
        variable.cell, variable.block && variable.children.count ? variable.block->size : 0, variable.block};
    bool has_cell = variable_has_cell(&variable);
    variable_free(&variable);
    return has_cell;
}

// False if it names nothing, or a value that is not in the memory that programs store to.
static bool find_watchable(Adapter *adapter, DapRequest *request, const char *name, WatchedBytes *watched) {
    const Target *target = adapter->launch.target;
    const Machine *machine = debugger_machine(adapter->launch.debugger);
    const MapBlock *block = block_named(target->map, text_trim(text_of(name)));
    Cell *cell = &watched->first;
    MemoryAddress address;
    if (json_integer(request->arguments, "variablesReference", 0) != 0) {
        if (!find_watchable_variable(adapter, request, name, watched)) return false;
    } else if (block) {
        *watched = whole_block(target->type, block);
    } else if (address_parse(name, &address)) {
        *cell = (Cell){CELL_MEMORY, address.space ? address.space : target->type->data_space, address.offset};
        // A space apart from the code may yet grow.
        if (address.offset < 0 ||
            (cell->which == MACHINE_CODE_SPACE && cell->offset >= machine_memory_size(machine, cell->which)))
            return false;
    } else if (!value_find(target, text_of(name), cell)) {
        return false;
    }
    return cell->kind == CELL_MEMORY && cell->which == target->type->data_space;
}

void handle_data_breakpoint_info(Adapter *adapter, DapRequest *request) {
    const MachineType *type = adapter->launch.target->type;
    const char *name = json_string(request->arguments, "name");
    int64_t bytes = json_integer(request->arguments, "bytes", 0);
    WatchedBytes watched = {0};
    if (!name || !find_watchable(adapter, request, name, &watched)) {
        json_add_string(request->body, "dataId", NULL);
        json_add_string(request->body, "description", "Only a cell of memory can be watched.");
        return;
    }
    if (bytes <= 0) bytes = watched.length ? (int64_t)watched.length : type->cell_bytes;
    json_add_format(request->body, "dataId", "%" PRIu64 "+%" PRId64, watched.first.offset, bytes);
    if (watched.block)
        json_add_format(request->body, "description", "%s%s", watched.block->name,
                        name[0] == '[' ? name : "");
    else
        json_add_format(request->body, "description", "%s in %s", name,
                        type->spaces[watched.first.which].name);
    json_add_string(json_add_array(request->body, "accessTypes"), NULL, "write");
}

static bool is_within(MapSpan span, Position first, Position last) {
    return (span.line > first.line || (span.line == first.line && span.utf16_column >= first.column)) &&
           (span.line < last.line || (span.line == last.line && span.utf16_column <= last.column));
}

void handle_breakpoint_locations(Adapter *adapter, DapRequest *request) {
    const cJSON *arguments = request->arguments;
    cJSON *locations = json_add_array(request->body, "breakpoints");
    NamedSource source = sources_find(adapter, json_get(arguments, "source"));
    free(source.path);
    const Target *target = adapter->launch.target;
    if (source.file == MAP_NONE) return;
    const Revision *revision = source.is_copy ? NULL : target->sources.items[source.file].revision;

    Position first = {sources_read_line(adapter, arguments, "line", 1),
                      sources_read_column(adapter, arguments, "column", 1)};
    Position last = {sources_read_line(adapter, arguments, "endLine", first.line),
                     sources_read_column(adapter, arguments, "endColumn", UINT32_MAX)};
    Span lines = {first.line, last.line};
    if (revision) lines = revision_launched_lines(revision, lines);
    size_t count, listed = 0;
    const MapEntry *const *stops =
        source_map_stops_on_lines(target->map, source.file, lines.start, lines.end, &count);
    for (size_t i = 0; i < count && listed < MAX_LOCATIONS; i++) {
        MapSpan span = stops[i]->span;
        if (i > 0 && stops[i - 1]->span.byte_offset == span.byte_offset) continue;
        if (!revision_move_span(revision, &span) || !is_within(span, first, last)) continue;
        sources_add_range(adapter, json_add_object(locations, NULL), span);
        listed++;
    }
}
