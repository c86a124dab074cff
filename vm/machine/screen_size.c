#include "vm/machine/screen_size.h"

#include "base/os/path.h"
#include "vm/map/map_json.h"

// The number after the white space that `text` starts with; 0 if there is none, or it is out of range.
static uint32_t side_at(Text text) {
    size_t at = 0;
    while (at < text.length && ascii_is_space(text.data[at])) at++;
    if (at == 0) return 0;
    uint32_t side = 0;
    while (at < text.length && ascii_is_digit(text.data[at]) && side <= SCREEN_MOST_SIDE)
        side = side * 10 + (uint32_t)(text.data[at++] - '0');
    return side >= SCREEN_LEAST_SIDE && side <= SCREEN_MOST_SIDE ? side : 0;
}

static uint32_t last_side(Text source, const char *name) {
    uint32_t side = 0;
    for (size_t at = 0, length = strlen(name); at + length <= source.length; at++) {
        if (source.data[at] != name[0] || memcmp(source.data + at, name, length) != 0) continue;
        uint32_t found = side_at((Text){source.data + at + length, source.length - at - length});
        if (found) side = found;
    }
    return side;
}

ScreenSize screen_size_of_source(Text source) {
    ScreenSize size = {.width = last_side(source, "@WIN_W"), .height = last_side(source, "@WIN_H")};
    return size.width && size.height ? size : (ScreenSize){0};
}

ScreenSize screen_size_of_image(const Loader *loader, const char *path, const uint8_t *image,
                                size_t image_size) {
    Buffer source = {0};
    TextFormat format;
    SourceMap *map = NULL;
    char *beside = path_with_extension(path, ".lux");
    if (loader_read(loader, beside, &source, &format).status != FILE_OK &&
        source_map_load_beside(loader, path, image, image_size, &map) == MAP_OK) {
        if (map->file_count > 0) loader_read(loader, map->files[0].path, &source, &format);
        source_map_free(map);
    }
    ScreenSize size = screen_size_of_source(buffer_text(&source));
    size.lacks_source = source.length == 0;
    buffer_free(&source);
    free(beside);
    return size;
}
