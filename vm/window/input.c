#include "vm/window/input.h"

#include "vm/window/keys.h"

static void release_key(WindowInput *input, uint8_t *held) {
    if (*held) vec_push(&input->waiting, (InputEvent){.kind = INPUT_KEY_UP, .code = *held});
    *held = KEY_CODE_NONE;
}

static void add_key(WindowInput *input, const SDL_KeyboardEvent *key) {
    input->is_control_held = key->keysym.mod & KMOD_CTRL;
    uint8_t code = key_code(key->keysym), *held = &input->held_codes[key->keysym.scancode];
    InputEvent down = {.kind = INPUT_KEY_DOWN, .code = code, .modifiers = key_modifiers(key->keysym)};
    if (code == KEY_CODE_SHIFT) {
        if (!key->repeat) vec_push(&input->waiting, down);
        return;
    }
    // A key that repeats changes its code when Shift is pressed or released.
    if (key->type == SDL_KEYUP || code != *held) release_key(input, held);
    if (key->type == SDL_KEYUP || code == KEY_CODE_NONE) return;
    *held = code;
    vec_push(&input->waiting, down);
}

static bool is_on_picture(PicturePlace place, int x, int y) {
    return x >= place.left && x < place.left + place.width * place.scale && y >= place.top &&
           y < place.top + place.height * place.scale;
}

static uint32_t nearest_pixel(int offset, int scale, int side) {
    return (uint32_t)(offset < 0 ? 0 : offset / scale < side ? offset / scale : side - 1);
}

// A drag may leave the picture, and then follows its edge.
static InputEvent mouse_event(InputKind kind, PicturePlace place, int x, int y) {
    return (InputEvent){.kind = kind,
                        .x = nearest_pixel(x - place.left, place.scale, place.width),
                        .y = nearest_pixel(y - place.top, place.scale, place.height)};
}

static void add_move(WindowInput *input, const SDL_MouseMotionEvent *motion, PicturePlace place) {
    InputEvent move = mouse_event(INPUT_MOUSE_MOVE, place, motion->x, motion->y);
    if (input->has_moved && move.x == input->x && move.y == input->y) return;
    input->has_moved = true;
    input->x = move.x;
    input->y = move.y;
    // A mouse may report a thousand moves a second, which would crowd its clicks out of the program's queue.
    if (input->waiting.count > 0 && vec_last(&input->waiting).kind == INPUT_MOUSE_MOVE)
        input->waiting.count--;
    vec_push(&input->waiting, move);
}

static void add_button(WindowInput *input, const SDL_MouseButtonEvent *button, PicturePlace place) {
    if (button->button > SDL_BUTTON_RIGHT) return;
    bool is_down = button->type == SDL_MOUSEBUTTONDOWN;
    uint8_t *held = &input->held_buttons[button->button];
    if (is_down ? !is_on_picture(place, button->x, button->y) : !*held) return;
    // SDL numbers the three buttons as programs do.
    bool is_control_click = button->button == SDL_BUTTON_LEFT && input->is_control_held;
    if (is_down) *held = is_control_click ? SDL_BUTTON_RIGHT : button->button;
    InputEvent event = mouse_event(is_down ? INPUT_MOUSE_DOWN : INPUT_MOUSE_UP, place, button->x, button->y);
    event.button = *held;
    vec_push(&input->waiting, event);
    if (!is_down) *held = 0;
}

// When the window loses the keyboard, SDL itself sends each held key up.
void window_input_add(WindowInput *input, const SDL_Event *event, PicturePlace place) {
    if (event->type == SDL_KEYDOWN || event->type == SDL_KEYUP) add_key(input, &event->key);
    if (event->type == SDL_MOUSEMOTION) add_move(input, &event->motion, place);
    if (event->type == SDL_MOUSEBUTTONDOWN || event->type == SDL_MOUSEBUTTONUP)
        add_button(input, &event->button, place);
}
