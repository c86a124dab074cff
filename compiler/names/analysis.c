// Questions about the files that an analysis is linked to.
#include "compiler/names/dictionary.h"

bool analysis_lacks_a_file(const Analysis *analysis) {
    return analysis->dictionary->lacks_a_file;
}

bool word_is_same(const Word *a, const Word *b) {
    return a && b && a->definition == b->definition;
}

void analysis_loaded_files(const Analysis *analysis, AnalysisList *files) {
    NameTable seen = {.exact_case = true};
    uint32_t first = files->count;
    name_table_add(&seen, text_of(analysis->path));
    vec_push(files, analysis);
    for (uint32_t at = first; at < files->count; at++) {
        const Analysis *file = files->items[at];
        for (uint32_t i = 0; i < file->syntax->directives.count; i++) {
            const Analysis *loaded = file->links[i].file;
            if (loaded && name_table_add(&seen, text_of(loaded->path)) == files->count - first)
                vec_push(files, loaded);
        }
    }
    name_table_free(&seen);
}

const Analysis *analysis_list_find(const AnalysisList *files, const char *path) {
    VEC_EACH (file, files) {
        if (strcmp((*file)->path, path) == 0) return *file;
    }
    return NULL;
}
