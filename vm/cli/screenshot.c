#include "vm/cli/screenshot.h"

#include "base/os/path.h"

#ifdef LUX_WITHOUT_LIBPNG

#define NO_LIBPNG "the LUX tools were built without libpng"

const char *screenshot_check_path(const char *path) {
    (void)path;
    return NO_LIBPNG;
}

FileResult screenshot_write(const Machine *machine, const char *path, bool *is_black) {
    (void)machine, (void)path;
    *is_black = false;
    return (FileResult){FILE_FAILED, NO_LIBPNG};
}

#else

#include <png.h>

// The name that a link leads to is what counts, so no slip can put a picture in the place of a source or an
// image.
const char *screenshot_check_path(const char *path) {
    char *target = path_identity(path), *folder = path_folder(target);
    const char *problem = !path_has_extension(path, ".png")     ? "the name of a screenshot must end in .png"
                          : !path_has_extension(target, ".png") ? "it is a link to a file that is no .png"
                          : path_is_folder(target)              ? "it is a folder"
                          : !path_is_folder(folder)             ? "its folder does not exist"
                                                                : NULL;
    free(folder);
    free(target);
    return problem;
}

FileResult screenshot_write(const Machine *machine, const char *path, bool *is_black) {
    const MachineScreen *screen = machine_screen(machine);
    png_image image = {.version = PNG_IMAGE_VERSION,
                       .width = screen->width,
                       .height = screen->height,
                       .format = PNG_FORMAT_RGB};
    size_t rgb_size = (size_t)3 * screen->width * screen->height;
    uint8_t *rgb = mem_alloc(rgb_size);
    machine_read_picture(machine, rgb);
    *is_black = true;
    for (size_t i = 0; i < rgb_size && *is_black; i++) *is_black = rgb[i] == 0;

    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
    char *bytes = mem_alloc(size);
    FileResult result = {.status = FILE_FAILED};
    if (png_image_write_to_memory(&image, bytes, &size, 0, rgb, 0, NULL))
        result = file_write(path, (Text){bytes, size});
    else
        snprintf(result.reason, sizeof result.reason, "%s", image.message);
    free(bytes);
    free(rgb);
    return result;
}

#endif
