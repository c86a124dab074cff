#include <criterion/criterion.h>

#include "compiler/codegen/fault.h"
#include "compiler/codegen/session.h"
#include "tests/support/scratch.h"
#include "vm/nux/adapter.h"

typedef struct {
    Scratch scratch;
    Compilation *program;
    Session *session;
    Machine *machine;
} Debuggee;

static Debuggee launch(const char *source) {
    Debuggee d = {.scratch = scratch_new()};
    scratch_write(&d.scratch, "geo.lux", "MODULE GEO @side 4 ; @area side dup * ;");
    d.program = compile_file(scratch_write(&d.scratch, "main.lux", source), &(CompileOptions){0});
    cr_assert_eq(d.program->status, COMPILE_OK);
    d.session = session_new(d.program->map, &(CompileOptions){0});
    d.machine = machine_new(compilation_machine(d.program), (const uint8_t *)d.program->image.data,
                            d.program->image.length, NULL, NULL);
    return d;
}

static void end(Debuggee *d) {
    machine_free(d->machine);
    session_free(d->session);
    compilation_free(d->program);
    scratch_remove(&d->scratch);
}

static const MapSymbol *word(const Debuggee *d, const char *name) {
    return source_map_symbol_named(d->program->map, name);
}

static const char *stack_of(Debuggee *d) {
    Buffer stack = {0};
    stack_render(d->machine, &stack);
    const char *text = arena_string(&d->scratch.arena, buffer_text(&stack));
    buffer_free(&stack);
    return text;
}

// The stack after the snippet has run on the live machine, or the report of its error.
static const char *evaluate_in(Debuggee *d, const char *text, SnippetSetting setting) {
    setting.base = machine_image_end(d->machine);
    Compilation *code = session_compile(d->session, text_of(text), setting);
    const char *error = NULL;
    if (code->status == COMPILE_OK) {
        cr_expect_eq(code->problems.list.count, 0, "%s", text);
        uint32_t pc = machine_pc(d->machine);
        machine_add_code(d->machine, (const uint8_t *)code->image.data, code->image.length);
        machine_set_register(d->machine, MACHINE_PC_REGISTER, code->base);
        cr_expect_eq(machine_run(d->machine, 100000), MACHINE_HALTED, "%s", text);
        machine_set_register(d->machine, MACHINE_PC_REGISTER, pc);
        session_keep(d->session, text_of(text), setting.place, NULL);
    } else {
        error = arena_string(&d->scratch.arena, text_of(problems_first_error(&code->problems)->report));
    }
    compilation_free(code);
    return error ? error : stack_of(d);
}

static const char *evaluate(Debuggee *d, const char *text, const MapSpan *place) {
    return evaluate_in(d, text, (SnippetSetting){.place = place});
}

Test(session, names_mean_what_they_do_where_the_program_stands) {
    Debuggee d = launch("IMPORT GEO AS G MODULE A @id 1 ; MODULE B @id 2 ; G::area // no newline");
    cr_expect_str_eq(evaluate(&d, "id G::side", NULL), "[2 4]");
    cr_expect_str_eq(evaluate(&d, "+ id", &word(&d, "A::id")->span), "[6 1]");
    cr_expect_str_eq(evaluate(&d, "+ side", &word(&d, "GEO::area")->span), "[7 4]");
    cr_expect_str_eq(evaluate(&d, "+ A::id", &word(&d, "GEO::area")->span), "[11 1]");
    cr_expect_str_eq(evaluate(&d, "@ten 10 ; drop", &word(&d, "GEO::area")->span), "[11]");
    cr_expect_str_eq(evaluate(&d, "ten +", NULL), "[21]");
    cr_expect(strstr(evaluate(&d, "1 nope", NULL), "<input>:1:3: error: unknown word `nope`"));
    end(&d);
}

Test(session, a_snippet_may_call_the_loop_that_it_interrupts) {
    Debuggee d = launch("@tick inc ; @count [ tick ] 5 #: ; 0 count");
    nux_set_breakpoint(nux_adapter_vm(d.machine), word(&d, "tick")->address, true);
    cr_assert_eq(nux_run(nux_adapter_vm(d.machine), 1000), NUX_BREAKPOINT);
    nux_clear_stops(nux_adapter_vm(d.machine));
    cr_expect_str_eq(evaluate(&d, "100 + count", NULL), "[105]");
    cr_expect_eq(nux_run(nux_adapter_vm(d.machine), 1000), NUX_HALTED);
    cr_expect_str_eq(stack_of(&d), "[110]");
    end(&d);
}

Test(session, the_program_can_run_a_snippets_quotation) {
    Debuggee d = launch("@when ? ; 1 swap when");
    evaluate(&d, "[ 42 ]", NULL);
    cr_expect_eq(nux_run(nux_adapter_vm(d.machine), 1000), NUX_HALTED);
    cr_expect_str_eq(stack_of(&d), "[42]");
    end(&d);
}

Test(session, keeps_to_the_sources_that_were_compiled) {
    Debuggee d = launch("IMPORT GEO GEO::area");
    scratch_write(&d.scratch, "geo.lux", "MODULE GEO @side 5 ;");
    cr_expect_str_eq(evaluate(&d, "GEO::side", NULL), "[4]");

    session_free(d.session);
    d.session = session_new(d.program->map, &(CompileOptions){0});
    cr_expect(strstr(evaluate(&d, "GEO::side", NULL), "error"));
    cr_expect_str_eq(evaluate(&d, "dup", NULL), "[4 4]");
    end(&d);
}

Test(session, a_snippet_holds_only_the_lines_that_it_uses) {
    Debuggee d = launch("@unused 1 ;\n@used 2 ;\n@other 3 ;\n");
    Compilation *code =
        session_compile(d.session, text_of("used"), (SnippetSetting){.base = machine_image_end(d.machine)});
    MapSpan span = source_map_symbol_named(code->map, "used")->span;
    cr_expect_str_eq(code->sources.items[span.file].data, "@used 2 ;\n");
    cr_expect_eq(code->lines_above.items[span.file], 1);
    size_t bytes = 0;
    VEC_EACH (source, &code->sources) bytes += source->length;
    cr_expect_eq(bytes, strlen("@used 2 ;\n") + strlen("used"));
    compilation_free(code);
    end(&d);
}

Test(session, completes_words_aliases_and_builtins) {
    Debuggee d = launch("IMPORT GEO AS D @double 2 * ;");
    StringList names = {0};
    session_complete(d.session, text_of("d"), &names);
    Buffer joined = {0};
    VEC_EACH (name, &names) buffer_printf(&joined, "%s ", *name);
    cr_expect_str_eq(joined.data, "D::area D::side dec dip double drop dup ");
    buffer_free(&joined);
    string_list_free(&names);
    end(&d);
}

static Debuggee launch_current(const char *source) {
    Debuggee d = launch(source);
    cr_assert_eq(machine_run(d.machine, 1000), MACHINE_YIELDED);
    return d;
}

Test(session, the_current_dialect_shares_the_programs_strings_words_and_cells) {
    Debuggee d = launch_current("VERSION 399000 1 . RESERVE A 4 ; RESERVE B 4 ; @name \"x\" ; name A STOREI "
                                "$name B STOREI YIELD @last 7");
    cr_expect_str_eq(evaluate(&d, "A LOADI name = B LOADI $name = last", NULL), "[1 1 7]");
    cr_expect_str_eq(evaluate(&d, "+ + RESERVE C 4 C B -", NULL), "[9 4]");
    cr_expect_str_eq(evaluate(&d, "DROP @mine 1 ; mine", NULL), "[9 1]");
    cr_expect_str_eq(evaluate(&d, "DROP @mine 2 ; mine", NULL), "[9 2]");
    cr_expect(strstr(evaluate(&d, "@name 3 ;", NULL), "error: `name` is hidden"));
    cr_expect(strstr(evaluate(&d, "@open 3", NULL), "[unclosed-definition]"));
    end(&d);
}

Test(session, a_place_in_another_module_leaves_forward_references_alone) {
    Debuggee d =
        launch_current("VERSION 399000 MODULE A @id 1 ; @far later ; MODULE B @id 2 ; @later 5 ; YIELD");
    cr_expect_str_eq(evaluate(&d, "id far", &word(&d, "A::id")->span), "[1 5]");
    cr_expect_str_eq(evaluate(&d, "+ id", NULL), "[6 2]");
    end(&d);
}

Test(session, locals_are_lent_to_a_snippet) {
    Debuggee d = launch_current("VERSION 399000 10 20 30 { a max c } YIELD UNGIRD");
    SnippetLocal locals[20] = {{"a", 2}, {"not a name", 0}};
    for (int i = 2; i < 19; i++) locals[i] = (SnippetLocal){arena_printf(&d.scratch.arena, "other%d", i), 0};
    locals[19] = (SnippetLocal){"max", 1};
    SnippetSetting setting = {.locals = locals, .local_count = COUNT_OF(locals)};
    cr_expect_str_eq(evaluate_in(&d, "a max 0 LOCAL@", setting), "[10 20 30]");
    cr_expect_str_eq(evaluate_in(&d, "{ x y z } [ z { w } w a + max! ] CALL UNGIRD 1 LOCAL@", setting),
                     "[40]");
    cr_expect(strstr(evaluate_in(&d, "UNGIRD", setting), "[bad-frame]"));
    end(&d);
}
