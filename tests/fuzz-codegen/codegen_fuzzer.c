// Any text is refused or compiled, alike at both levels. What compiles has a map that can be read back, and
// can be run and have its fault explained. Each line is also tried as a snippet, after those before it.
#include "compiler/codegen/fault.h"
#include "compiler/codegen/session.h"
#include "vm/include/nux.h"
#include "vm/include/nuxr.h"
#include "vm/map/map_json.h"

enum { MOST_STEPS = 5000, STACK_SIZE = 64, MOST_SNIPPETS = 4 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void run(const Compilation *program) {
    Machine *machine = machine_new(compilation_machine(program), (const uint8_t *)program->image.data,
                                   program->image.length, &(MachineOptions){.stack_size = STACK_SIZE}, NULL);
    Buffer report = {0};
    if (machine && machine_run(machine, MOST_STEPS) != MACHINE_HALTED)
        fault_render(program, machine, &report);
    buffer_free(&report);
    machine_free(machine);
}

static void read_map_back(const Compilation *program) {
    char *json = source_map_to_json(program->map, NULL);
    SourceMap *again;
    if (source_map_from_json(json, strlen(json), NULL, &again) != MAP_OK) abort();
    if (again->entry_count != program->map->entry_count) abort();
    source_map_free(again);
    free(json);
}

static CompileStatus try_program(Text text, bool optimize) {
    Compilation *program =
        compile_text(text, "<fuzz>", &(CompileOptions){.loader = &LOADER_NONE, .optimize = optimize});
    CompileStatus status = program->status;
    if (status == COMPILE_OK) {
        read_map_back(program);
        run(program);
    } else if (!problems_first_error(&program->problems)) {
        abort();
    }
    compilation_free(program);
    return status;
}

static void try_snippets(Text text, Dialect dialect, uint32_t base) {
    Session *session = session_new(NULL, &(CompileOptions){.loader = &LOADER_NONE, .dialect = dialect});
    for (int i = 0; i < MOST_SNIPPETS && text.length > 0; i++) {
        const char *newline = memchr(text.data, '\n', text.length);
        Text line = {text.data, newline ? (size_t)(newline - text.data) + 1 : text.length};
        text = (Text){text.data + line.length, text.length - line.length};

        Compilation *code = session_compile(session, line, (SnippetSetting){.base = base});
        if (code->status == COMPILE_OK) {
            run(code);
            WordList defined = {0};
            session_keep(session, line, NULL, &defined);
            vec_free(&defined);
            if (analysis_has_errors(session_analysis(session))) abort();
        }
        compilation_free(code);
    }
    session_free(session);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Text text = {(const char *)data, size};
    if (try_program(text, false) != try_program(text, true)) abort();
    try_snippets(text, DIALECT_AUTO, NUX_IMAGE_BASE);
    try_snippets(text, DIALECT_CURRENT, NUXR_GRAPHICAL_BASE);
    return 0;
}
