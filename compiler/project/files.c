// The known files, and their texts as the disk has them.
#include <assert.h>

#include "base/os/path.h"
#include "compiler/project/state.h"

// An edit to a directive can retire a thousand importers, and freeing them all would take ten milliseconds.
enum { MAX_ANALYSES_FREED_AT_ONCE = 16 };

static const FileResult NO_SUCH_FILE = {FILE_MISSING, "no such file or directory"};

struct LoadedSource {
    char *identity, *path;
    uint64_t stamp;
    FileResult result;
    TextFormat format;
    Syntax *syntax;
};

static File *find_identity(const Project *project, const char *identity) {
    uint32_t number = name_table_find(&project->identities, text_of(identity));
    return number == NAME_ABSENT ? NULL : project->files.items[number];
}

File *files_find(const Project *project, const char *path) {
    File *file = find_identity(project, path);
    if (file) return file;
    // An open file stays open when the symlink that it was opened by is deleted.
    VEC_EACH (opened, &project->opened) {
        if (strcmp((*opened)->path, path) == 0) return *opened;
    }
    char *identity = loader_identity(project->loader, path);
    file = find_identity(project, identity);
    free(identity);
    return file;
}

// Takes `identity`. The file has no path yet.
static File *add_file(Project *project, char *identity) {
    File *file = mem_alloc(sizeof *file);
    *file = (File){.identity = identity, .result = NO_SUCH_FILE};
    name_table_add(&project->identities, text_of(identity));
    vec_push(&project->files, file);
    return file;
}

File *files_find_or_add(Project *project, const char *path) {
    File *file = files_find(project, path);
    return file ? file : add_file(project, loader_identity(project->loader, path));
}

File *files_find_or_add_nameless(Project *project, const char *name) {
    File *file = find_identity(project, name);
    if (file) return file;
    file = add_file(project, mem_string(name));
    file->nameless = true;
    naming_add_path(project, file, name);
    return file;
}

void files_retire_text(Project *project, File *file) {
    analyses_drop(project, file);
    project_mark_for_relinking(project, file);
    for (Reading *reading = file->readings; reading < file->readings + DIALECT_COUNT; reading++) {
        if (reading->syntax) vec_push(&project->retired_syntaxes, reading->syntax);
        reading->syntax = NULL;
    }
}

void files_take_syntax(File *file, Syntax *syntax, TextFormat format) {
    file->result = (FileResult){FILE_OK, ""};
    file->format = format;
    file->recognised = syntax->dialect;
    file->readings[syntax->dialect].syntax = syntax;
}

static bool has_text(File *file, Text text, TextFormat format) {
    return file_is_readable(file) && text_equal(file_syntax(file, file->recognised)->text, text) &&
           (file->format.encoding == ENCODING_WINDOWS_1252) == (format.encoding == ENCODING_WINDOWS_1252);
}

static FileResult read_source(const Project *project, const char *path, Buffer *text, TextFormat *format) {
    return path_below(project->library, path) ? loader_read(project->loader, path, text, format)
                                              : loader_read_source(project->loader, path, text, format);
}

void files_reload(Project *project, File *file) {
    if (file->opened) return;
    uint64_t stamp = file->nameless ? 0 : loader_stamp(project->loader, file->identity);
    if (stamp && stamp == file->stamp) return;
    file->stamp = stamp;
    Buffer text = {0};
    TextFormat format = {0};
    FileResult result = file->nameless ? NO_SUCH_FILE : read_source(project, file->identity, &text, &format);
    if (result.status != FILE_OK) {
        if (strcmp(result.reason, file->result.reason) != 0) files_retire_text(project, file);
        file->result = result;
    } else if (!has_text(file, buffer_text(&text), format)) {
        files_retire_text(project, file);
        files_take_syntax(file, syntax_parse(buffer_text(&text), DIALECT_AUTO), format);
    }
    buffer_free(&text);
}

FilePath *files_reach(Project *project, const char *path) {
    File *known = files_find(project, path),
         *file = known ? known : add_file(project, loader_identity(project->loader, path));
    FilePath *reached = naming_add_path(project, file, path);
    if (!known) files_reload(project, file);
    return reached;
}

const Syntax *file_syntax(File *file, Dialect dialect) {
    Reading *reading = &file->readings[dialect];
    const Syntax *recognised = file->readings[file->recognised].syntax;
    assert(recognised);
    if (!reading->syntax) reading->syntax = syntax_parse(recognised->text, dialect);
    return reading->syntax;
}

void project_file_changed(Project *project, const char *path) {
    // Two writes within one tick of the clock can leave the same stamp.
    File *file = files_find(project, path);
    if (file) file->stamp = 0;
    project_refresh(project);
}

void project_refresh(Project *project) {
    project->files_may_have_changed = project->folders_may_have_changed = true;
    files_free_retired(project);
}

LoadedSource *source_load(const Loader *loader, const char *path) {
    LoadedSource *source = mem_zeroed(1, sizeof *source);
    source->identity = loader_identity(loader, path);
    source->path = naming_absolute_path(loader, path, source->identity);
    source->stamp = loader_stamp(loader, source->identity);
    Buffer text = {0};
    source->result = loader_read(loader, source->identity, &text, &source->format);
    if (source->result.status == FILE_OK) source->syntax = syntax_parse(buffer_text(&text), DIALECT_AUTO);
    buffer_free(&text);
    return source;
}

void source_free(LoadedSource *source) {
    if (!source) return;
    free(source->identity);
    free(source->path);
    syntax_free(source->syntax);
    free(source);
}

void project_adopt(Project *project, LoadedSource *source) {
    File *file = find_identity(project, source->identity);
    if (file) {
        naming_add_path(project, file, source->path);
        if (!file_is_readable(file)) files_reload(project, file);
        source_free(source);
        return;
    }
    file = add_file(project, source->identity);
    naming_add_path(project, file, source->path);
    free(source->path);
    file->stamp = source->stamp;
    file->result = source->result;
    if (source->syntax) files_take_syntax(file, source->syntax, source->format);
    project_mark_for_relinking(project, file);
    free(source);
}

void files_free_retired(Project *project) {
    uint32_t freed = 0;
    VEC_EACH (analysis, &project->retired_analyses) {
        if (freed++ < MAX_ANALYSES_FREED_AT_ONCE)
            analysis_free(*analysis);
        else
            vec_push(&project->unfreed_analyses, *analysis);
    }
    VEC_EACH (syntax, &project->retired_syntaxes) syntax_free(*syntax);
    vec_free(&project->retired_analyses);
    vec_free(&project->retired_syntaxes);
    string_list_free(&project->retired_strings);
}

void files_free(Project *project) {
    VEC_EACH (file, &project->files) files_retire_text(project, *file);
    files_free_retired(project);
    VEC_EACH (analysis, &project->unfreed_analyses) analysis_free(*analysis);
    vec_free(&project->unfreed_analyses);
    VEC_EACH (each, &project->files) {
        File *file = *each;
        for (Reading *reading = file->readings; reading < file->readings + DIALECT_COUNT; reading++) {
            vec_free(&reading->targets);
            vec_free(&reading->users);
            vec_free(&reading->analyses);
        }
        vec_free(&file->dependents);
        free(file->config_problem);
        free(file->identity);
        naming_free_paths(file);
        free(file);
    }
    vec_free(&project->files);
    vec_free(&project->opened);
    vec_free(&project->to_relink);
    name_table_free(&project->identities);
}
