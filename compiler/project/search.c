// Where lux.json, modules and included files are looked for.
#include "base/os/path.h"
#include "compiler/project/state.h"

// Names to look at for the programs that include a library, which is done while the user waits.
enum { MAX_NEARBY_ENTRIES = 2000 };

static const Config NO_CONFIG = {0};

// A source that was not known when it was found, and that may include others.
typedef struct {
    const char *path, *text;
} Includer;

struct Folder {
    const char *path;
    const Config *config; // NULL until it is looked for
    bool listed;
    NameTable modules; // the names of its sources, without their extension
    PathList sources;  // numbered as `modules`
    bool walked;
    VEC(Includer) includers; // in it and below it
};

typedef VEC(Folder *) FolderList;

static Folder *folder_at(Project *project, const char *path) {
    uint32_t number = name_table_find(&project->folder_paths, text_of(path));
    if (number != NAME_ABSENT) return project->folders.items[number];
    Folder *folder = ARENA_NEW(&project->folder_arena, Folder, 1);
    folder->path = arena_string(&project->folder_arena, text_of(path));
    name_table_add(&project->folder_paths, text_of(folder->path));
    vec_push(&project->folders, folder);
    return folder;
}

static Folder *folder_of(Project *project, const char *path) {
    char *parent = path_folder(path);
    Folder *folder = folder_at(project, parent);
    free(parent);
    return folder;
}

// NULL for the root.
static Folder *folder_above(Project *project, const Folder *folder) {
    Folder *above = folder_of(project, folder->path);
    return above == folder ? NULL : above;
}

void search_forget(Project *project) {
    VEC_EACH (folder, &project->folders) {
        name_table_free(&(*folder)->modules);
        vec_free(&(*folder)->sources);
        vec_free(&(*folder)->includers);
    }
    vec_free(&project->folders);
    name_table_free(&project->folder_paths);
    arena_free(&project->folder_arena);
}

// Where the disk has what the project takes to be at `path`. NULL if that has moved away.
static const char *path_on_disk(Project *project, const char *path) {
    for (uint32_t i = 0; i < project->moved_to.count; i++) {
        const char *rest = path_below(project->moved_to.items[i], path);
        if (rest) return arena_printf(&project->folder_arena, "%s/%s", project->moved_from.items[i], rest);
    }
    if (!project->moved_from.count) return path;
    char *plain = path_absolute(path);
    VEC_EACH (from, &project->moved_from) {
        if (strcmp(*from, plain) == 0 || path_below(*from, plain)) path = NULL;
    }
    free(plain);
    return path;
}

static bool is_on_disk(Project *project, const char *path) {
    path = path_on_disk(project, path);
    return path && loader_stamp(project->loader, path);
}

// ---- lux.json

static const Config *read_config(Project *project, const char *path) {
    Arena *arena = &project->folder_arena;
    Config *config = ARENA_NEW(arena, Config, 1);
    Buffer text = {0};
    TextFormat format;
    FileResult result = loader_read(project->loader, path_on_disk(project, path), &text, &format);
    if (result.status == FILE_OK)
        *config = config_parse(arena, path, buffer_text(&text));
    else
        *config = (Config){.path = arena_string(arena, text_of(path)),
                           .problem = arena_printf(arena, "cannot read %s: %s", path, result.reason)};
    buffer_free(&text);
    return config;
}

static const Config *config_for(Project *project, Folder *folder) {
    if (!folder) return &NO_CONFIG;
    if (folder->config) return folder->config;
    char *path = path_join(folder->path, "lux.json");
    folder->config = is_on_disk(project, path) ? read_config(project, path)
                                               : config_for(project, folder_above(project, folder));
    free(path);
    return folder->config;
}

const Config *search_config(Project *project, const File *file) {
    if (file->nameless)
        return project->roots.count ? config_for(project, folder_at(project, project->roots.items[0]))
                                    : &NO_CONFIG;
    if (path_below(project->library, file->identity)) return &NO_CONFIG;
    const Config *config = config_for(project, folder_of(project, file->path));
    return config != &NO_CONFIG ? config : config_for(project, folder_of(project, file->identity));
}

// ---- IMPORT

static void add_source(Project *project, Folder *folder, const char *name) {
    if (!path_has_extension(name, ".lux")) return;
    char *joined = path_join(folder->path, name);
    const char *path = arena_string(&project->folder_arena, text_of(joined)), *own_name = path_name(path);
    free(joined);
    Text module = {own_name, (size_t)(path_extension(path) - own_name)};
    uint32_t number = name_table_add(&folder->modules, module);
    if (number == folder->sources.count) vec_push(&folder->sources, path);
    // Of math.lux and MATH.lux, the usual spelling wins.
    if (strcmp(path, folder->sources.items[number]) > 0) folder->sources.items[number] = path;
}

static void list_sources(Project *project, Folder *folder) {
    if (folder->listed) return;
    folder->listed = true;
    StringList names = {0};
    loader_list(project->loader, folder->path, &names);
    VEC_EACH (name, &names) {
        if (!project->moved_from.count ||
            path_on_disk(project, arena_printf(&project->folder_arena, "%s/%s", folder->path, *name)))
            add_source(project, folder, *name);
    }
    string_list_free(&names);

    char *identity = loader_identity(project->loader, folder->path);
    VEC_EACH (opened, &project->opened) {
        const char *name = path_below(identity, (*opened)->identity);
        if (name && !strchr(name, '/') && !(*opened)->nameless) add_source(project, folder, name);
    }
    free(identity);
}

static void add_folder(FolderList *folders, Folder *folder) {
    VEC_EACH (known, folders) {
        if (*known == folder) return;
    }
    vec_push(folders, folder);
}

static FolderList module_folders(Project *project, const File *importer) {
    FolderList folders = {0};
    if (importer->nameless) {
        VEC_EACH (root, &project->roots) add_folder(&folders, folder_at(project, *root));
    } else {
        add_folder(&folders, folder_of(project, importer->path));
        add_folder(&folders, folder_of(project, importer->identity));
    }
    VEC_EACH (path, &project->paths) add_folder(&folders, folder_at(project, *path));
    const Config *config = search_config(project, importer);
    for (uint32_t i = 0; i < config->path_count; i++)
        vec_push(&folders, folder_at(project, config->paths[i]));
    add_folder(&folders, folder_at(project, project->library));
    VEC_EACH (folder, &folders) list_sources(project, *folder);
    return folders;
}

FilePath *search_module(Project *project, const File *importer, Text module) {
    FolderList folders = module_folders(project, importer);
    FilePath *found = NULL;
    for (uint32_t i = 0; i < folders.count && !found; i++) {
        uint32_t number = name_table_find(&folders.items[i]->modules, module);
        if (number != NAME_ABSENT) found = files_reach(project, folders.items[i]->sources.items[number]);
        // A program called math.lux may well import the bundled MATH.
        if (found && found->file == importer) found = NULL;
    }
    vec_free(&folders);
    return found;
}

void search_importable_files(Project *project, const File *importer, PathList *paths) {
    FolderList folders = module_folders(project, importer);
    VEC_EACH (folder, &folders) {
        VEC_EACH (source, &(*folder)->sources) {
            if (strcmp(*source, importer->path) != 0 && strcmp(*source, importer->identity) != 0)
                vec_push(paths, *source);
        }
    }
    vec_free(&folders);
}

// ---- INCLUDE

static FolderList include_folders(Project *project, const File *includer) {
    FolderList folders = {0};
    VEC_EACH (root, &project->roots) {
        if (path_below(*root, includer->path)) add_folder(&folders, folder_at(project, *root));
    }
    const char *names[] = {includer->path, includer->identity};
    for (size_t i = 0; i < COUNT_OF(names) && !includer->nameless; i++)
        for (Folder *folder = folder_of(project, names[i]); folder; folder = folder_above(project, folder))
            add_folder(&folders, folder);
    VEC_EACH (root, &project->roots) add_folder(&folders, folder_at(project, *root));
    return folders;
}

static bool is_there(Project *project, const char *path) {
    if (is_on_disk(project, path)) return true;
    const File *file = files_find(project, path);
    return file && file->opened;
}

FilePath *search_include(Project *project, const File *includer, Text path) {
    if (!path.length || memchr(path.data, '\0', path.length)) return NULL;
    FolderList folders = include_folders(project, includer);
    char *relative = mem_copy(path.data, path.length);
    FilePath *found = NULL;
    for (uint32_t i = 0; i < folders.count && !found; i++) {
        char *candidate = path_join(folders.items[i]->path, relative);
        if (is_there(project, candidate)) found = files_reach(project, candidate);
        free(candidate);
    }
    free(relative);
    vec_free(&folders);
    return found;
}

void search_include_folders(Project *project, const File *includer, PathList *paths) {
    FolderList folders = include_folders(project, includer);
    VEC_EACH (folder, &folders) vec_push(paths, (*folder)->path);
    vec_free(&folders);
}

typedef struct {
    Project *project;
    Folder *start;
} IncluderWalk;

static bool note_includer(void *context, const char *path) {
    IncluderWalk *walk = context;
    if (files_find(walk->project, path)) return true;
    Arena *arena = &walk->project->folder_arena;
    Buffer text = {0};
    TextFormat format;
    if (loader_read(walk->project->loader, path, &text, &format).status == FILE_OK &&
        strstr(buffer_string(&text), "INCLUDE"))
        vec_push(&walk->start->includers,
                 (Includer){arena_string(arena, text_of(path)), arena_string(arena, buffer_text(&text))});
    buffer_free(&text);
    return true;
}

// Programs stand beside their lib/ folder, or in a neighbour of it.
static Folder *neighbourhood_of(Project *project, const File *library) {
    Folder *own = folder_of(project, library->path), *above = folder_above(project, own);
    VEC_EACH (root, &project->roots) {
        if (strcmp(*root, own->path) == 0 && strcmp(path_name(own->path), "lib") != 0) return own;
    }
    return above ? above : own;
}

bool search_includers(Project *project, File *library) {
    if (library->includers_sought || library->nameless) return false;
    library->includers_sought = true;
    // One walk serves all the libraries of a folder.
    Folder *start = neighbourhood_of(project, library);
    if (!start->walked)
        loader_walk(
            project->loader, start->path,
            &(FolderWalk){".lux", MAX_NEARBY_ENTRIES, note_includer, &(IncluderWalk){project, start}});
    start->walked = true;
    bool found = false;
    VEC_EACH (includer, &start->includers) {
        if (!strstr(includer->text, path_name(library->path)) || files_find(project, includer->path))
            continue;
        files_reach(project, includer->path);
        found = true;
    }
    return found;
}

static bool reach_file(void *project, const char *path) {
    files_reach(project, path);
    return true;
}

void search_importers(Project *project, const File *module) {
    if (module->nameless) return;
    loader_walk(project->loader, neighbourhood_of(project, module)->path,
                &(FolderWalk){".lux", MAX_NEARBY_ENTRIES, reach_file, project});
}
