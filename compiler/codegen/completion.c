// completion.c: the names that a snippet could use.
#include "base/os/path.h"
#include "compiler/codegen/session_state.h"

// Adds `module::word`, or `word` if `module` is empty, if that starts with `prefix`.
static void add_if_matching(Text prefix, Text module, Text word, StringList *names) {
    char *name = mem_printf("%.*s%s%.*s", TEXT_ARG(module), module.length ? "::" : "", TEXT_ARG(word));
    if (strlen(name) >= prefix.length && text_equal_fold((Text){name, prefix.length}, prefix))
        vec_push(names, name);
    else
        free(name);
}

// Adds each name once, and frees `found`.
static void add_sorted(StringList *found, StringList *names) {
    vec_sort(found, string_order);
    for (uint32_t i = 0; i < found->count; i++)
        if (i == 0 || strcmp(found->items[i], found->items[i - 1]) != 0)
            vec_push(names, mem_string(found->items[i]));
    string_list_free(found);
}

static void add_matching_words(Text prefix, LookupPlace from, StringList *found) {
    Text bare = text_of(""), in_force = analysis_module_in_force(from.file, from.token);
    WordList words = {0};
    analysis_visible_words(from.file, &words);
    VEC_EACH (word, &words) {
        NameParts parts = name_split((*word)->name);
        add_if_matching(prefix, bare, (*word)->name, found);
        if (!parts.qualified) continue;
        if (text_equal_fold(parts.module, in_force)) add_if_matching(prefix, bare, parts.word, found);
        VEC_EACH (directive, &from.file->syntax->directives) {
            if (directive->alias.length > 0 && text_equal_fold(directive->operand, parts.module))
                add_if_matching(prefix, directive->alias, parts.word, found);
        }
    }
    vec_free(&words);
}

void session_complete_at(Session *session, Text prefix, const MapSpan *place, StringList *names) {
    const Analysis *root = session_analysis(session);
    Text bare = text_of("");
    StringList found = {0};
    add_matching_words(prefix, session_lookup_place(session, root, NULL), &found);
    if (place) add_matching_words(prefix, session_lookup_place(session, root, place), &found);
    BuiltinList builtins = builtins_of(session_dialect(session));
    for (uint32_t i = 0; i < builtins.count; i++)
        add_if_matching(prefix, bare, text_of(builtins.items[i].name), &found);
    for (const char *const *keyword = session->rules->keywords; *keyword; keyword++)
        add_if_matching(prefix, bare, text_of(*keyword), &found);
    add_sorted(&found, names);
}

void session_complete(Session *session, Text prefix, StringList *names) {
    session_complete_at(session, prefix, NULL, names);
}

void session_complete_module(Session *session, Text prefix, StringList *names) {
    PathList paths = {0};
    StringList found = {0};
    session_importable_files(session, &paths);
    VEC_EACH (path, &paths) {
        char *module = path_with_extension(path_name(*path), "");
        for (char *c = module; *c; c++) *c = ascii_upper(*c);
        add_if_matching(prefix, text_of(""), text_of(module), &found);
        free(module);
    }
    add_sorted(&found, names);
    vec_free(&paths);
}
