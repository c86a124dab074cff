#include "vm/window/keys.h"

static const struct {
    SDL_Keycode key;
    uint8_t code;
} NAMED_KEYS[] = {
    {SDLK_BACKSPACE, 8},
    {SDLK_DELETE, 8},
    {SDLK_TAB, 9},
    {SDLK_RETURN, 13},
    {SDLK_KP_ENTER, 13},
    {SDLK_ESCAPE, 27},
    {SDLK_UP, 17},
    {SDLK_DOWN, 18},
    {SDLK_LEFT, 19},
    {SDLK_RIGHT, 20},
    {SDLK_PAGEUP, 21},
    {SDLK_PAGEDOWN, 22},
    {SDLK_HOME, 23},
    {SDLK_END, 24},
    {SDLK_KP_DIVIDE, '/'},
    {SDLK_KP_MULTIPLY, '*'},
    {SDLK_KP_MINUS, '-'},
    {SDLK_KP_PLUS, '+'},
    {SDLK_KP_EQUALS, '='},
    {SDLK_LSHIFT, KEY_CODE_SHIFT},
    {SDLK_RSHIFT, KEY_CODE_SHIFT},
};

// SDL numbers these keys of the keypad in a row. Without Num Lock they move, and 5 and 0 send nothing.
static const uint8_t KEYPAD_WITH_NUM_LOCK[] = "1234567890.";
static const uint8_t KEYPAD_WITHOUT_NUM_LOCK[] = {24, 18, 22, 19, 0, 20, 23, 17, 21, 0, 8};

// The characters of a US keyboard that are no letters, and what Shift makes of each.
static const char UNSHIFTED[] = "`1234567890-=[]\\;',./";
static const char SHIFTED[] = "~!@#$%^&*()_+{}|:\"<>?";

static char with_shift(char character) {
    const char *found = strchr(UNSHIFTED, character);
    if (found) return SHIFTED[found - UNSHIFTED];
    return character >= 'a' && character <= 'z' ? (char)(character - 'a' + 'A') : character;
}

// The character on the key, or 0. In a layout that is not Latin, a letter is that of a US keyboard's key.
static char character_of(SDL_Keysym key) {
    if (key.sym >= ' ' && key.sym <= '~') return (char)key.sym;
    bool is_other_letter = key.sym > 0x7F && !(key.sym & SDLK_SCANCODE_MASK);
    bool is_in_letter_block = key.scancode >= SDL_SCANCODE_A && key.scancode <= SDL_SCANCODE_Z;
    return is_other_letter && is_in_letter_block ? (char)('a' + key.scancode - SDL_SCANCODE_A) : 0;
}

uint8_t key_code(SDL_Keysym key) {
    for (size_t i = 0; i < COUNT_OF(NAMED_KEYS); i++)
        if (NAMED_KEYS[i].key == key.sym) return NAMED_KEYS[i].code;
    if (key.sym >= SDLK_KP_1 && key.sym <= SDLK_KP_PERIOD)
        return (key.mod & KMOD_NUM ? KEYPAD_WITH_NUM_LOCK : KEYPAD_WITHOUT_NUM_LOCK)[key.sym - SDLK_KP_1];
    char character = character_of(key);
    return (uint8_t)(character && key.mod & KMOD_SHIFT ? with_shift(character) : character);
}

uint32_t key_modifiers(SDL_Keysym key) {
    return (key.mod & KMOD_SHIFT ? 1 : 0) | (key.mod & KMOD_CTRL ? 2 : 0) | (key.mod & KMOD_ALT ? 4 : 0) |
           (key.mod & KMOD_GUI ? 8 : 0);
}
