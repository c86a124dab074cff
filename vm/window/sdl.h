// sdl.h: loads SDL2 while the program runs. Private to this folder.
// Linking it would load some fifty libraries into every run, and make the tools fail where it is missing.
#pragma once

#define SDL_MAIN_HANDLED
#include <SDL.h>

#include "vm/machine/host.h"

// Each function that we call, without its `SDL_`.
#define USED_SDL_FUNCTIONS(X) \
    X(ClearQueuedAudio) \
    X(CreateRGBSurfaceWithFormat) \
    X(CreateWindow) \
    X(DestroyWindow) \
    X(FillRect) \
    X(FreeSurface) \
    X(GetCurrentVideoDriver) \
    X(GetDisplayUsableBounds) \
    X(GetError) \
    X(GetWindowSurface) \
    X(InitSubSystem) \
    X(OpenAudioDevice) \
    X(PauseAudioDevice) \
    X(PollEvent) \
    X(QueueAudio) \
    X(Quit) \
    X(SetHint) \
    X(SetWindowMinimumSize) \
    X(SetWindowTitle) \
    X(StopTextInput) \
    X(UpdateWindowSurface) \
    X(UpdateWindowSurfaceRects) \
    X(UpperBlitScaled)

// SDL_PollEvent is called as `sdl->PollEvent`, and has the type that SDL's header gives it.
typedef struct {
    void *library;
#define AS_FIELD(name) __typeof__(SDL_##name) *name; // NOLINT(bugprone-macro-parentheses): a declared name
    USED_SDL_FUNCTIONS(AS_FIELD)
#undef AS_FIELD
} Sdl;

// The library stays loaded until the process ends, as some of those that it brings cannot be unloaded safely.
bool sdl_load(Sdl *sdl, MachineMessage *reason);
// Sets `function`, which points at a function pointer, to a function of SDL or of a library that it needs.
bool sdl_find_function(const Sdl *sdl, const char *name, void *function);
