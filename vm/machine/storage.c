#include "vm/machine/storage.h"

#include <assert.h>

#include "vm/machine/ops.h"

SharedBytes *shared_new(const uint8_t *bytes, size_t size) {
    size_t whole = sizeof(SharedBytes) + size;
    SharedBytes *shared = bytes ? mem_alloc(whole) : mem_zeroed(1, whole);
    shared->holders = 1;
    shared->size = size;
    if (bytes) memcpy(shared->bytes, bytes, size);
    return shared;
}

void shared_retain(SharedBytes *shared) {
    if (shared) shared->holders++;
}

void shared_release(SharedBytes *shared) {
    if (shared && --shared->holders == 0) free(shared);
}

size_t shared_bytes_held(const SharedBytes *shared) {
    return shared ? (sizeof *shared + shared->size) / shared->holders : 0;
}

// ---- Pages. Tables are shared too, so a copy touches 128 counters however much has been written.

typedef struct PageTable {
    size_t holders;
    SharedBytes *pages[PAGES_IN_TABLE];
} PageTable;

static size_t length_in_page(size_t offset, size_t length) {
    size_t room = PAGE_BYTES - offset % PAGE_BYTES;
    return length < room ? length : room;
}

const uint8_t *pages_peek(const Pages *pages, size_t offset) {
    assert(offset < PAGES_MOST_BYTES);
    size_t number = offset / PAGE_BYTES;
    const PageTable *table = pages->tables[number / PAGES_IN_TABLE];
    const SharedBytes *page = table ? table->pages[number % PAGES_IN_TABLE] : NULL;
    return page ? page->bytes + offset % PAGE_BYTES : NULL;
}

// These two use memmove. For a memcpy of at most a page, gcc emits code that is slow on a few bytes.
void pages_read(const Pages *pages, size_t offset, uint8_t *bytes, size_t length) {
    while (length > 0) {
        size_t part = length_in_page(offset, length);
        const uint8_t *written = pages_peek(pages, offset);
        if (written)
            memmove(bytes, written, part);
        else
            memset(bytes, 0, part);
        offset += part;
        bytes += part;
        length -= part;
    }
}

static PageTable *own_table(PageTable **slot) {
    PageTable *old = *slot;
    if (old && old->holders == 1) return old;
    PageTable *table = mem_zeroed(1, sizeof *table);
    if (old) {
        *table = *old;
        old->holders--;
        for (size_t i = 0; i < PAGES_IN_TABLE; i++) shared_retain(table->pages[i]);
    }
    table->holders = 1;
    return *slot = table;
}

static SharedBytes *own_page(SharedBytes **slot) {
    SharedBytes *old = *slot;
    if (old && old->holders == 1) return old;
    *slot = shared_new(old ? old->bytes : NULL, PAGE_BYTES);
    shared_release(old);
    return *slot;
}

void pages_write(Pages *pages, size_t offset, const uint8_t *bytes, size_t length) {
    while (length > 0) {
        size_t number = offset / PAGE_BYTES, part = length_in_page(offset, length);
        PageTable *table = own_table(&pages->tables[number / PAGES_IN_TABLE]);
        memmove(own_page(&table->pages[number % PAGES_IN_TABLE])->bytes + offset % PAGE_BYTES, bytes, part);
        offset += part;
        bytes += part;
        length -= part;
    }
}

void pages_retain(Pages *pages) {
    for (size_t t = 0; t < PAGE_TABLES; t++)
        if (pages->tables[t]) pages->tables[t]->holders++;
}

void pages_release(Pages *pages) {
    for (size_t t = 0; t < PAGE_TABLES; t++) {
        PageTable *table = pages->tables[t];
        pages->tables[t] = NULL;
        if (!table || --table->holders > 0) continue;
        for (size_t i = 0; i < PAGES_IN_TABLE; i++) shared_release(table->pages[i]);
        free(table);
    }
}

size_t pages_bytes_held(const Pages *pages) {
    size_t total = 0;
    for (size_t t = 0; t < PAGE_TABLES; t++) {
        const PageTable *table = pages->tables[t];
        if (!table) continue;
        size_t held = sizeof *table;
        for (size_t i = 0; i < PAGES_IN_TABLE; i++) held += shared_bytes_held(table->pages[i]);
        total += held / table->holders;
    }
    return total;
}

// ---- Stacks

bool cell_stack_holds(const CellStack *stack, size_t count, Machine *machine) {
    return stack->cells.count >= count || machine_fail(machine, MACHINE_STACK_UNDERFLOW);
}

bool cell_stack_push(CellStack *stack, uint64_t value, Machine *machine) {
    if (stack->cells.count >= stack->limit) return machine_fail(machine, "stack overflow");
    vec_push(&stack->cells, value);
    return true;
}

bool cell_stack_resize(CellStack *stack, size_t depth) {
    if (depth > stack->limit) return false;
    while (stack->cells.count < depth) vec_push(&stack->cells, 0);
    stack->cells.count = (uint32_t)depth;
    return true;
}

void cell_stack_retain(CellStack *stack) {
    size_t size = stack->cells.count * sizeof(uint64_t);
    stack->cells.items = size > 0 ? memcpy(mem_alloc(size), stack->cells.items, size) : NULL;
    stack->cells.capacity = stack->cells.count;
}

size_t cell_stack_bytes_held(const CellStack *stack) {
    return stack->cells.capacity * sizeof(uint64_t);
}
