// The picture is scaled in software, and only its changed rows are sent. That is exact and quick enough, and
// it spares each run the time and the memory of a 3D driver.
#include "vm/window/window.h"

#include "base/os/process.h"
#include "base/report.h"
#include "vm/machine/ops.h"
#include "vm/window/input.h"
#include "vm/window/speaker.h"

struct Window {
    Sdl sdl;
    SDL_Window *handle;
    uint8_t *rgb;         // the picture, as it was last given
    SDL_Surface *picture; // the same in a format that SDL scales quickly
    PicturePlace place;
    Buffer title;
    WindowInput input;
    uint32_t taken_events; // of those that wait in `input`
    bool is_close_asked;
    Speaker speaker;
};

// ---- Finding a display

// What the user has told SDL to use, or NULL. That is their choice, even if it shows nothing.
static const char *chosen_driver(void) {
    return process_variable("SDL_VIDEODRIVER");
}

bool window_is_available(MachineMessage *reason) {
#ifdef __APPLE__
    (void)reason;
    return true;
#else
    return chosen_driver() || process_variable("DISPLAY") || process_variable("WAYLAND_DISPLAY") ||
           machine_refuse(reason, "no display was found (neither DISPLAY nor WAYLAND_DISPLAY is set)");
#endif
}

static bool start_video(const Sdl *sdl, MachineMessage *reason) {
    sdl->SetHint("SDL_NO_SIGNAL_HANDLERS", "1");
    sdl->SetHint("SDL_VIDEO_ALLOW_SCREENSAVER", "1");
    sdl->SetHint("SDL_VIDEO_X11_NET_WM_BYPASS_COMPOSITOR", "0");
    // Someone who comes from their editor to click on a pixel should not have to click twice.
    sdl->SetHint("SDL_MOUSE_FOCUS_CLICKTHROUGH", "1");
    // Left to try Wayland after a display that does not answer, SDL would print that library's complaints.
    const char *x_display = process_variable("DISPLAY");
    if (x_display && !process_variable("WAYLAND_DISPLAY")) sdl->SetHint("SDL_VIDEODRIVER", "x11,cocoa");

    bool has_started = sdl->InitSubSystem(SDL_INIT_VIDEO) == 0, is_chosen = chosen_driver() != NULL;
    if (!has_started && is_chosen) return machine_refuse(reason, "SDL2 cannot start (%s)", sdl->GetError());
    const char *driver = has_started ? sdl->GetCurrentVideoDriver() : "";
    // Where no display answers, SDL may report success with a driver that shows nothing.
    bool is_unseen = strcmp(driver, "offscreen") == 0 || strcmp(driver, "dummy") == 0;
    if (!has_started || (is_unseen && !is_chosen)) {
        const char *name = x_display ? x_display : process_variable("WAYLAND_DISPLAY");
        return machine_refuse(reason, "the display%s%s cannot be opened", name ? " " : "", name ? name : "");
    }
    // The other systems can show a window's surface only through a 3D driver.
    if (strcmp(driver, "x11") == 0) sdl->SetHint("SDL_FRAMEBUFFER_ACCELERATION", "0");
    return true;
}

// ---- Drawing

// The largest whole number by which the picture can grow and still fit, and at least 1.
static int scale_to_fit(PicturePlace place, int width, int height) {
    return SDL_max(1, SDL_min(width / place.width, height / place.height));
}

// Gives the part of the window that has changed.
static SDL_Rect scale_rows(const Window *window, SDL_Surface *surface, int first, int count) {
    PicturePlace place = window->place;
    SDL_Rect rows = {0, first, place.width, count};
    SDL_Rect target = {place.left, place.top + first * place.scale, place.width * place.scale,
                       count * place.scale};
    window->sdl.UpperBlitScaled(window->picture, &rows, surface, &target);
    return target;
}

// The picture stands in the middle, with black around it.
static void draw_all(Window *window) {
    SDL_Surface *surface = window->sdl.GetWindowSurface(window->handle);
    if (!surface) return;
    PicturePlace *place = &window->place;
    place->scale = scale_to_fit(*place, surface->w, surface->h);
    place->left = SDL_max(0, (surface->w - place->width * place->scale) / 2);
    place->top = SDL_max(0, (surface->h - place->height * place->scale) / 2);
    window->sdl.FillRect(surface, NULL, surface->format->Amask);
    scale_rows(window, surface, 0, place->height);
    window->sdl.UpdateWindowSurface(window->handle);
}

// False if the row is as it was.
static bool take_row(Window *window, int y, const uint8_t *rgb) {
    size_t row_bytes = (size_t)3 * window->place.width;
    const uint8_t *row = rgb + y * row_bytes;
    if (memcmp(window->rgb + y * row_bytes, row, row_bytes) == 0) return false;
    memcpy(window->rgb + y * row_bytes, row, row_bytes);
    uint32_t *pixels = (void *)((uint8_t *)window->picture->pixels + (size_t)y * window->picture->pitch);
    for (int x = 0; x < window->place.width; x++, row += 3) pixels[x] = row[0] << 16 | row[1] << 8 | row[2];
    return true;
}

void window_show(Window *window, const uint8_t *rgb) {
    int first = -1, last = -1;
    for (int y = 0; y < window->place.height; y++) {
        if (!take_row(window, y, rgb)) continue;
        if (first < 0) first = y;
        last = y;
    }
    SDL_Surface *surface = first < 0 ? NULL : window->sdl.GetWindowSurface(window->handle);
    if (!surface) return;
    SDL_Rect changed = scale_rows(window, surface, first, last - first + 1);
    if (changed.w > 0 && changed.h > 0) window->sdl.UpdateWindowSurfaceRects(window->handle, &changed, 1);
}

// ---- Opening and closing

static bool create(Window *window, MachineMessage *reason) {
    const Sdl *sdl = &window->sdl;
    PicturePlace place = window->place;
    SDL_Rect desktop = {0};
    sdl->GetDisplayUsableBounds(0, &desktop);
    // This leaves room for the window's title bar, and for an editor beside it.
    int scale = scale_to_fit(place, desktop.w * 2 / 3, desktop.h * 9 / 10);
    window->picture =
        sdl->CreateRGBSurfaceWithFormat(0, place.width, place.height, 32, SDL_PIXELFORMAT_RGB888);
    if (window->picture)
        window->handle = sdl->CreateWindow("", SDL_WINDOWPOS_CENTERED, SDL_WINDOWPOS_CENTERED,
                                           place.width * scale, place.height * scale, SDL_WINDOW_RESIZABLE);
    if (!window->handle || !sdl->GetWindowSurface(window->handle))
        return machine_refuse(reason, "SDL2 cannot make one (%s)", sdl->GetError());
    sdl->SetWindowMinimumSize(window->handle, place.width, place.height);
    // Programs take keys, not text. An input method would keep some of the keys for itself.
    sdl->StopTextInput();
    draw_all(window);
    return true;
}

Window *window_open(uint32_t width, uint32_t height, MachineMessage *reason) {
    Sdl sdl;
    if (!window_is_available(reason) || !sdl_load(&sdl, reason)) return NULL;
    Window *window = mem_alloc(sizeof *window);
    *window = (Window){.sdl = sdl,
                       .rgb = mem_zeroed((size_t)width * height, 3),
                       .place = {.scale = 1, .width = (int)width, .height = (int)height}};
    if (start_video(&sdl, reason) && create(window, reason)) return window;
    window_close(window);
    return NULL;
}

void window_close(Window *window) {
    if (!window) return;
    window->sdl.FreeSurface(window->picture);
    if (window->handle) window->sdl.DestroyWindow(window->handle);
    window->sdl.Quit();
    vec_free(&window->input.waiting);
    buffer_free(&window->title);
    free(window->rgb);
    free(window);
}

// ---- Title, sound and input

void window_set_title(Window *window, const char *title) {
    Buffer shown = {0};
    report_add_printable(&shown, text_of(title));
    if (strcmp(buffer_string(&shown), buffer_string(&window->title)) != 0)
        window->sdl.SetWindowTitle(window->handle, buffer_string(&shown));
    buffer_free(&window->title);
    window->title = shown;
}

void window_play_tone(Window *window, int32_t hertz) {
    speaker_play(&window->speaker, &window->sdl, hertz);
}

static void read_events(Window *window) {
    for (SDL_Event event; window->sdl.PollEvent(&event);) {
        if (event.type == SDL_QUIT) window->is_close_asked = true;
        if (event.type == SDL_WINDOWEVENT && (event.window.event == SDL_WINDOWEVENT_EXPOSED ||
                                              event.window.event == SDL_WINDOWEVENT_SIZE_CHANGED))
            draw_all(window);
        window_input_add(&window->input, &event, window->place);
    }
}

WindowNews window_poll(Window *window, InputEvent *event) {
    if (window->taken_events == window->input.waiting.count) {
        window->taken_events = window->input.waiting.count = 0;
        read_events(window);
    }
    if (window->taken_events < window->input.waiting.count) {
        *event = window->input.waiting.items[window->taken_events++];
        return WINDOW_INPUT;
    }
    bool is_close_asked = window->is_close_asked;
    window->is_close_asked = false;
    return is_close_asked ? WINDOW_CLOSE_ASKED : WINDOW_QUIET;
}
