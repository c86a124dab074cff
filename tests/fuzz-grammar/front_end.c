// Any bytes are decoded, then checked, traced and formatted in each dialect.
// A form feed divides them into a.lux and b.lux, which may import or include each other.
#include <stdio.h>

#include "compiler/pictures/trace.h"
#include "compiler/project/project.h"
#include "tests/format/laws.h"

static void fail_if(const char *fault, Dialect dialect) {
    if (!fault) return;
    fprintf(stderr, "in %s: %s\n", dialect_name(dialect), fault);
    abort();
}

static const char *effect_fault(NamedEffect effect) {
    for (uint32_t i = 0; i < effect.input_count + effect.output_count; i++) {
        const char *name = i < effect.input_count ? effect.inputs[i] : effect.outputs[i - effect.input_count];
        if (!*name || strpbrk(name, " \t\r\n()") || strstr(name, "--"))
            return "a value's name is not one plain name";
    }
    return NULL;
}

// Asks for all that hovers and hints would show of one definition, or of the top-level code.
static void trace_body(const Analysis *analysis, uint32_t definition, Body body) {
    Arena arena = {0};
    const StackTrace *trace = stack_trace(&arena, analysis, definition, body);
    for (uint32_t i = body.start; i < body.end; i++) {
        Token token = syntax_token(analysis->syntax, i);
        stack_picture_text(&arena, stack_at_offset(trace, token.end));
        if (!token_is_code(token)) continue;
        stack_picture_text(&arena, stack_before(trace, i));
        stack_picture_text(&arena, stack_after(trace, i));
    }
    arena_free(&arena);
}

static void trace(const Analysis *analysis) {
    const Syntax *syntax = analysis->syntax;
    Arena arena = {0};
    Buffer documentation = {0};
    for (uint32_t i = 0; i < syntax->definitions.count; i++) {
        const Word *word = &analysis->words.items[i];
        fail_if(effect_fault(effect_of_word(&arena, word)), syntax->dialect);
        fail_if(effect_fault(effect_of_body(&arena, word)), syntax->dialect);
        syntax_add_documentation(syntax, word->definition, &documentation);
        trace_body(analysis, i, word->definition->body);
    }
    VEC_EACH (quotation, &syntax->quotations) {
        fail_if(effect_fault(effect_of_code(&arena, analysis, quotation->body)), syntax->dialect);
    }
    trace_body(analysis, NO_INDEX, syntax_top_level(syntax));
    stack_at_cursor(&arena, analysis, syntax->text.length / 2);
    stack_at_cursor(&arena, analysis, syntax->text.length);
    buffer_free(&documentation);
    arena_free(&arena);
}

static bool lies_within(Span span, Text text) {
    return span.start <= span.end && span.end <= text.length;
}

static void check_file(Project *project, const char *path) {
    const Analysis *analysis = project_analyse(project, path, NULL);
    Text text = analysis->syntax->text;
    Buffer report = {0};
    VEC_EACH (diagnostic, &analysis->diagnostics.list) {
        bool is_inside = lies_within(diagnostic->span, text);
        for (uint32_t i = 0; i < diagnostic->fix_count; i++)
            is_inside &= lies_within(diagnostic->fixes[i].span, text);
        if (!is_inside) fail_if("a diagnostic or its fix lies outside the text", analysis->syntax->dialect);
        diagnostic_render(diagnostic, path, &analysis->syntax->lines, false, &report);
    }
    buffer_free(&report);
    trace(analysis);
}

// Deleting one character must give what a fresh project gives, whether or not the file is revised in place.
static void check_revision(Project *project, Text text) {
    size_t at = text.length * 2 / 3;
    if (at == text.length || (unsigned char)text.data[at] >= 0x80) return;
    Buffer edited = {0}, reports[2] = {0};
    buffer_add_text(&edited, text);
    buffer_replace(&edited, at, at + 1, text_of(""));
    Project *both[] = {project, project_new_like(project)};
    for (size_t i = 0; i < 2; i++) {
        project_open(both[i], "/a.lux", buffer_text(&edited), NULL);
        const Analysis *analysis = project_analyse(both[i], "/a.lux", NULL);
        VEC_EACH (diagnostic, &analysis->diagnostics.list)
            diagnostic_render(diagnostic, "a.lux", &analysis->syntax->lines, false, &reports[i]);
    }
    if (!text_equal(buffer_text(&reports[0]), buffer_text(&reports[1])))
        fail_if("an edit gives other diagnostics than a fresh project", DIALECT_AUTO);
    project_free(both[1]);
    buffer_free(&edited);
    buffer_free(&reports[0]);
    buffer_free(&reports[1]);
}

static void check(Text text, const TextFormat *format, Dialect dialect) {
    Project *project = project_new(&LOADER_NONE, &(ProjectSettings){.dialect = dialect});
    const char *divider = memchr(text.data, '\f', text.length);
    size_t length = divider ? (size_t)(divider - text.data) : text.length;
    project_open(project, "/a.lux", (Text){text.data, length}, divider ? NULL : format);
    check_file(project, "/a.lux");
    if (divider) {
        project_open(project, "/b.lux", (Text){divider, text.length - length}, NULL);
        check_file(project, "/a.lux");
        check_file(project, "/b.lux");
    } else {
        check_revision(project, text);
    }
    project_free(project);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const Dialect DIALECTS[] = {DIALECT_AUTO, DIALECT_CURRENT};
    Buffer text = {0};
    TextFormat format;
    bool is_text = decode_text((Text){(const char *)data, size}, &text, &format);
    for (size_t i = 0; i < COUNT_OF(DIALECTS) && is_text; i++) {
        check(buffer_text(&text), &format, DIALECTS[i]);
        fail_if(format_broken_law(buffer_text(&text), DIALECTS[i], (FormatOptions){0}), DIALECTS[i]);
    }
    buffer_free(&text);
    return 0;
}
