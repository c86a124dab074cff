// listing.c: the text of `luxc -S`.
#include "compiler/cli/luxc.h"
#include "vm/machine/source_listing.h"

static bool add_line(void *out, ListedLine line) {
    buffer_add_text(out, line.text);
    buffer_add_char(out, '\n');
    return true;
}

void listing_render(const Compilation *program, Buffer *out) {
    const SourceMap *map = program->map;
    Machine *machine = machine_new(compilation_machine(program), (const uint8_t *)program->image.data,
                                   program->image.length, NULL, NULL);
    if (!machine) abort(); // out of memory, which ends the process everywhere
    StringList paths = {0};
    ListedFile *files = mem_zeroed(map->file_count, sizeof *files);
    for (uint32_t i = 0; i < map->file_count; i++) {
        vec_push(&paths, problems_display_path(&program->problems, map->files[i].path));
        files[i] = (ListedFile){vec_last(&paths), buffer_text(&program->sources.items[i])};
    }
    SourceListing listing = {machine, map, files};
    buffer_add_string(out, "  ; ");
    source_listing_add_title(&listing, files[0].path, out);
    buffer_add_char(out, '\n');
    source_listing_write(&listing, add_line, out);
    free(files);
    string_list_free(&paths);
    machine_free(machine);
}
