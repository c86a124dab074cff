#include <criterion/criterion.h>

#include "tests/support/scratch.h"
#include "vm/machine/screen_size.h"
#include "vm/map/map_json.h"

static void expect_size(ScreenSize size, uint32_t width, uint32_t height) {
    cr_expect(size.width == width && size.height == height, "%ux%u, not %ux%u", size.width, size.height,
              width, height);
}

Test(screen_size, takes_the_last_of_each_that_is_in_range) {
    expect_size(screen_size_of_source(text_of("@WIN_W 100 ; ( @WIN_H\r\n\t4000")), 100, 4000);
    expect_size(screen_size_of_source(text_of("@WIN_W 200 @WIN_H 300; @WIN_W 250 @WIN_H 99 @WIN_W 4001")),
                250, 300);
    expect_size(screen_size_of_source(text_of("@WIN_W 200 ;")), 0, 0);
    expect_size(screen_size_of_source(text_of("@WIN_W 200 @WIN_H300 @WIN_HX 300 @win_h 300 @WIN_H")), 0, 0);
    expect_size(screen_size_of_source(text_of("@WIN_W 200 @WIN_H 4294967596")), 0, 0);
}

Test(screen_size, of_an_image_comes_from_the_source_beside_it_or_else_its_map) {
    Scratch scratch = scratch_new();
    const uint8_t image[] = {0x21};
    const char *path = scratch_path(&scratch, "x.bin");
    expect_size(screen_size_of_image(&LOADER_DISK, path, image, 1), 0, 0);

    SourceMap *map = source_map_new("nuxr");
    source_map_add_file(map, scratch_write(&scratch, "src/game.lux", "@WIN_W 300 ; @WIN_H 200 ;"), "", 0);
    source_map_finish(map, image, 1);
    char *json = source_map_to_json(map, scratch.folder);
    scratch_write(&scratch, "x.bin.map", json);
    expect_size(screen_size_of_image(&LOADER_DISK, path, image, 1), 300, 200);

    scratch_write(&scratch, "x.lux", "@WIN_W 111 ; @WIN_H 222 ;");
    expect_size(screen_size_of_image(&LOADER_DISK, path, image, 1), 111, 222);
    free(json);
    source_map_free(map);
    scratch_remove(&scratch);
}
