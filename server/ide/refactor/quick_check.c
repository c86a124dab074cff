#include "server/ide/refactor/quick_check.h"

#include "server/ide/refactor/code.h"
#include "server/ide/refactor/imports.h"

static bool separates_tokens(char neighbour) {
    return ascii_is_space(neighbour) || strchr("[];", neighbour);
}

// The form by which a file's dialect is recognised, its sign, is a keyword and up to two more tokens.
static bool may_be_in_dialect_sign(const Syntax *syntax, uint32_t token) {
    return syntax->sign && token - syntax_token_from(syntax, syntax->sign_span.start) <= 2;
}

static bool replaces_unknown_name(const Edit *edit, const Analysis *file) {
    const Syntax *syntax = file->syntax;
    Body tokens = code_tokens_in(syntax, edit->span);
    uint32_t token = tokens.start;
    if (tokens.end != token + 1 || syntax_token(syntax, token).role != ROLE_CALL ||
        analysis_word_at(file, token) || analysis_builtin_at(file, token) ||
        may_be_in_dialect_sign(syntax, token))
        return false;
    if ((edit->span.start && !separates_tokens(syntax->text.data[edit->span.start - 1])) ||
        !separates_tokens(syntax->text.data[edit->span.end]))
        return false;
    // A keyword would change how the tokens around it are read.
    Text name = text_of(edit->text);
    for (const char *const *keyword = dialect_rules(syntax->dialect)->keywords; *keyword; keyword++) {
        if (text_is_fold(name, *keyword)) return false;
    }
    Meaning meaning = analysis_lookup(file, name, token);
    return lexer_is_name(name, syntax->dialect) &&
           (meaning.word || meaning.builtin || name_split(name).qualified);
}

static bool declares_own_effect(const Edit *edit, const Analysis *file) {
    uint32_t index =
        syntax_definition_at(file->syntax, syntax_token_from(file->syntax, edit->span.start - 1));
    const Effect *written = &edit->file->words.items[index].inferred,
                 *here = &file->words.items[index].inferred;
    return here->kind == written->kind && here->takes == written->takes && here->leaves == written->leaves;
}

static bool knows_module(const Analysis *file, Text module) {
    ModuleMeaning meaning = analysis_module(file, module, file->syntax->tokens.count);
    return meaning.file || meaning.alias;
}

static bool imports_new_module(const Edit *edit, const Analysis *file) {
    uint32_t next = syntax_token_from(file->syntax, edit->span.start);
    while (next < file->syntax->tokens.count && token_is_comment(syntax_token(file->syntax, next))) next++;
    if (next < file->syntax->tokens.count && text_is_fold(syntax_token_text(file->syntax, next), "AS"))
        return false;
    return !knows_module(file, imports_file_stem(edit->loads));
}

// Whether one of the file's first `count` tokens is this name, and stands for a word.
static bool names_a_word(const Analysis *file, Text name, uint32_t count) {
    if (!syntax_name_count(file->syntax, name).anywhere) return false;
    for (uint32_t i = 0; i < count; i++) {
        if (text_equal_fold(syntax_token_text(file->syntax, i), name) && analysis_word_at(file, i))
            return true;
    }
    return false;
}

// Whether a library's word could be taken for one of the program's, or the other way round.
static bool may_clash(const Word *word, const AnalysisList *program) {
    const Analysis *root = program->items[0];
    NameParts name = name_split(word->name);
    const Word *namesake = analysis_lookup(root, name.word, root->syntax->tokens.count).word;
    if (name.qualified) {
        // A global beats the module's own word, and the program's last module beats it in a forward
        // reference.
        return knows_module(root, name.module) || name_split(name.module).qualified ||
               (namesake && (!name_split(namesake->name).qualified ||
                             names_a_word(word->file, name.word, word->definition->first)));
    }
    VEC_EACH (file, program) {
        if (names_a_word(*file, name.word, (*file)->syntax->tokens.count)) return true;
    }
    return namesake != NULL;
}

static bool cannot_affect_program(const Analysis *library, const AnalysisList *program) {
    if (library->syntax->has_top_level_code) return false;
    VEC_EACH (directive, &library->syntax->directives) {
        if (directive->alias.length) return false;
    }
    for (uint32_t i = 0; i < library->syntax->definitions.count; i++) {
        if (library->words.items[i].name.length && may_clash(&library->words.items[i], program)) return false;
    }
    return true;
}

static bool includes_unrelated_library(Project *project, const Edit *edit, const Analysis *file) {
    const Analysis *library = project_analyse_as_program(project, edit->loads, NULL);
    uint32_t next = syntax_token_from(file->syntax, edit->span.start);
    if (!library || !library->root || analysis_module_in_force(file, next).length) return false;
    AnalysisList program = {0}, above = {0}, brought = {0};
    analysis_loaded_files(file->root, &program);
    analysis_loaded_files(library, &brought);
    for (uint32_t i = 0; i < file->syntax->directives.count; i++) {
        if (file->syntax->directives.items[i].first < next && file->links[i].file)
            analysis_loaded_files(file->links[i].file, &above);
    }
    // A file that the program includes further down would be included sooner.
    bool is_unrelated = !analysis_list_find(&above, file->path);
    VEC_EACH (part, &brought) {
        if (!is_unrelated || analysis_list_find(&above, (*part)->path)) continue;
        is_unrelated = !analysis_list_find(&program, (*part)->path) && cannot_affect_program(*part, &program);
    }
    vec_free(&program);
    vec_free(&above);
    vec_free(&brought);
    return is_unrelated;
}

static bool edit_passes(Project *project, ChangeAim aim, const Edit *edit, const Analysis *file) {
    if (edit->kind == EDIT_DECLARE_EFFECT) return declares_own_effect(edit, file);
    if (aim != AIM_FIX_CODE) return false;
    if (edit->kind != EDIT_LOAD) return replaces_unknown_name(edit, file);
    return file->root ? includes_unrelated_library(project, edit, file) : imports_new_module(edit, file);
}

bool quick_check_passes(Project *project, const Change *change, const Analysis *file) {
    VEC_EACH (edit, &change->edits) {
        if (edit->file->syntax != file->syntax || !edit_passes(project, change->aim, edit, file))
            return false;
    }
    return true;
}
