#include "vm/window/sdl.h"

#include <dlfcn.h>

#include "vm/machine/ops.h"

#ifdef __APPLE__
#define LIBRARY_FILE "libSDL2-2.0.0.dylib"
#else
#define LIBRARY_FILE "libSDL2-2.0.so.0"
#endif

bool sdl_find_function(const Sdl *sdl, const char *name, void *function) {
    void *address = dlsym(sdl->library, name);
    // C has no cast from the one kind of pointer to the other, but POSIX makes them alike.
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

bool sdl_load(Sdl *sdl, MachineMessage *reason) {
    sdl->library = dlopen(LIBRARY_FILE, RTLD_NOW | RTLD_LOCAL);
    if (!sdl->library) {
        machine_refuse(reason, "SDL2 could not be loaded (%s)", dlerror());
        // The system does not search everywhere that the build found SDL, such as in Homebrew's folders.
        sdl->library = dlopen(LIBRARY_FOLDER "/" LIBRARY_FILE, RTLD_NOW | RTLD_LOCAL);
        if (!sdl->library) return false;
    }
#define AS_ROW(name) {"SDL_" #name, &sdl->name},
    const struct {
        const char *name;
        void *field;
    } functions[] = {USED_SDL_FUNCTIONS(AS_ROW)};
#undef AS_ROW
    for (size_t i = 0; i < COUNT_OF(functions); i++)
        if (!sdl_find_function(sdl, functions[i].name, functions[i].field))
            return machine_refuse(reason, "the installed SDL2 is too old: it lacks %s", functions[i].name);
    return true;
}
