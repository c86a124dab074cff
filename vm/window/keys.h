// keys.h: the code and the modifiers that a program gets for a key. docs/host.md has the table.
#pragma once

#include "vm/window/sdl.h"

enum { KEY_CODE_NONE = 0, KEY_CODE_SHIFT = 255 };

// KEY_CODE_NONE for a key that sends nothing.
uint8_t key_code(SDL_Keysym key);
uint32_t key_modifiers(SDL_Keysym key);
