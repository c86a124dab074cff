#include "vm/cloister/files.h"

#include <assert.h>

enum { FIRST_DESCRIPTOR = 100, LAST_DESCRIPTOR = 1023, MAX_BINDINGS = 32 };

#define CLOSED UINT32_MAX

static uint32_t first_free_slot(const Files *files) {
    uint32_t slot = 0;
    while (slot < files->descriptors.count && files->descriptors.items[slot] != CLOSED) slot++;
    return slot;
}

bool files_are_full(const Files *files) {
    return FIRST_DESCRIPTOR + first_free_slot(files) > LAST_DESCRIPTOR;
}

static int32_t add_descriptor(Files *files, uint32_t file) {
    uint32_t slot = first_free_slot(files);
    if (slot == files->descriptors.count) vec_push(&files->descriptors, CLOSED);
    files->descriptors.items[slot] = file;
    files->files.items[file].users++;
    return (int32_t)(FIRST_DESCRIPTOR + slot);
}

int32_t files_add(Files *files, OpenFile file) {
    assert(!files_are_full(files));
    uint32_t index = 0;
    while (index < files->files.count && files->files.items[index].users > 0) index++;
    if (index == files->files.count) vec_push(&files->files, (OpenFile){0});
    files->files.items[index] = file;
    return add_descriptor(files, index);
}

static Binding *find_binding(Files *files, const char *path) {
    VEC_EACH (binding, &files->bindings)
        if (strcmp((const char *)binding->path->bytes, path) == 0) return binding;
    return NULL;
}

int32_t files_open_bound(Files *files, const char *path) {
    const Binding *binding = find_binding(files, path);
    return binding ? add_descriptor(files, binding->file) : -1;
}

static uint32_t file_of(const Files *files, int32_t descriptor) {
    uint32_t slot = (uint32_t)descriptor - FIRST_DESCRIPTOR;
    return slot < files->descriptors.count ? files->descriptors.items[slot] : CLOSED;
}

OpenFile *files_find_open(Files *files, int32_t descriptor) {
    uint32_t file = file_of(files, descriptor);
    return file == CLOSED ? NULL : &files->files.items[file];
}

static void drop_user(OpenFile *file) {
    if (--file->users > 0) return;
    shared_release(file->text);
    file->text = NULL;
}

bool files_close(Files *files, int32_t descriptor) {
    OpenFile *file = files_find_open(files, descriptor);
    if (!file) return false;
    drop_user(file);
    files->descriptors.items[descriptor - FIRST_DESCRIPTOR] = CLOSED;
    return true;
}

bool files_bind(Files *files, int32_t descriptor, const char *path) {
    uint32_t file = file_of(files, descriptor);
    Binding *old = find_binding(files, path);
    if (file == CLOSED || (!old && files->bindings.count == MAX_BINDINGS)) return false;
    files->files.items[file].users++;
    if (old) {
        drop_user(&files->files.items[old->file]);
        old->file = file;
    } else {
        vec_push(&files->bindings, (Binding){shared_new((const uint8_t *)path, strlen(path) + 1), file});
    }
    return true;
}

void files_retain(Files *files) {
    Files own = {0};
    VEC_EACH (file, &files->files) {
        shared_retain(file->text);
        vec_push(&own.files, *file);
    }
    VEC_EACH (file, &files->descriptors) vec_push(&own.descriptors, *file);
    VEC_EACH (binding, &files->bindings) {
        shared_retain(binding->path);
        vec_push(&own.bindings, *binding);
    }
    *files = own;
}

void files_release(Files *files) {
    VEC_EACH (file, &files->files) shared_release(file->text);
    VEC_EACH (binding, &files->bindings) shared_release(binding->path);
    vec_free(&files->files);
    vec_free(&files->descriptors);
    vec_free(&files->bindings);
}

size_t files_bytes_held(const Files *files) {
    size_t held = files->files.capacity * sizeof(OpenFile) + files->descriptors.capacity * sizeof(uint32_t) +
                  files->bindings.capacity * sizeof(Binding);
    VEC_EACH (file, &files->files) held += shared_bytes_held(file->text);
    VEC_EACH (binding, &files->bindings) held += shared_bytes_held(binding->path);
    return held;
}
