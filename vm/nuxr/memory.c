#include "vm/nuxr/memory.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

typedef struct {
    size_t holders; // tables
    uint8_t bytes[PAGE_BYTES];
} MemoryPage;

typedef struct MemoryPageTable {
    size_t holders; // memories
    MemoryPage *pages[PAGES_IN_TABLE];
} MemoryPageTable;

static const uint8_t ZEROS[PAGE_BYTES] = {0};

void nuxr_memory_retain(Memory *copy) {
    for (size_t i = 0; i < TABLE_COUNT; i++)
        if (copy->tables[i]) copy->tables[i]->holders++;
}

void nuxr_memory_release(Memory *memory) {
    for (size_t i = 0; i < TABLE_COUNT; i++) {
        MemoryPageTable *table = memory->tables[i];
        if (!table || --table->holders > 0) continue;
        for (MemoryPage **page = table->pages; page < table->pages + PAGES_IN_TABLE; page++)
            if (*page && --(*page)->holders == 0) free(*page);
        free(table);
    }
}

size_t nuxr_memory_bytes_held(const Memory *memory) {
    size_t total = 0;
    for (size_t i = 0; i < TABLE_COUNT; i++) {
        const MemoryPageTable *table = memory->tables[i];
        if (!table) continue;
        size_t held = sizeof *table;
        for (size_t k = 0; k < PAGES_IN_TABLE; k++)
            if (table->pages[k]) held += sizeof(MemoryPage) / table->pages[k]->holders;
        total += held / table->holders;
    }
    return total;
}

const uint8_t *nuxr_memory_at(const Memory *memory, uint32_t address) {
    assert(address < NUXR_MEMORY_SIZE);
    uint32_t number = address / PAGE_BYTES;
    const MemoryPageTable *table = memory->tables[number / PAGES_IN_TABLE];
    const MemoryPage *page = table ? table->pages[number % PAGES_IN_TABLE] : NULL;
    return (page ? page->bytes : ZEROS) + address % PAGE_BYTES;
}

static bool claim_table(MemoryPageTable **place) {
    MemoryPageTable *shared = *place;
    if (shared && shared->holders == 1) return true;
    MemoryPageTable *table = calloc(1, sizeof *table);
    if (!table) return false;
    table->holders = 1;
    *place = table;
    if (!shared) return true;
    shared->holders--;
    for (size_t i = 0; i < PAGES_IN_TABLE; i++)
        if ((table->pages[i] = shared->pages[i])) table->pages[i]->holders++;
    return true;
}

static bool claim_page(MemoryPage **place) {
    MemoryPage *shared = *place;
    if (shared && shared->holders == 1) return true;
    MemoryPage *page = malloc(sizeof *page);
    if (!page) return false;
    page->holders = 1;
    memcpy(page->bytes, shared ? shared->bytes : ZEROS, PAGE_BYTES);
    if (shared) shared->holders--;
    *place = page;
    return true;
}

uint8_t *nuxr_memory_writable_at(Memory *memory, uint32_t address) {
    uint32_t number = address / PAGE_BYTES;
    MemoryPageTable **table = &memory->tables[number / PAGES_IN_TABLE];
    if (!claim_table(table)) return NULL;
    MemoryPage **page = &(*table)->pages[number % PAGES_IN_TABLE];
    return claim_page(page) ? (*page)->bytes + address % PAGE_BYTES : NULL;
}

// How many of `size` bytes from `address` lie in its page.
static size_t part_in_page(size_t address, size_t size) {
    size_t room = PAGE_BYTES - address % PAGE_BYTES;
    return size < room ? size : room;
}

void nuxr_memory_read(const Memory *memory, uint32_t address, uint8_t *bytes, size_t size) {
    for (size_t done = 0, part; done < size; done += part) {
        part = part_in_page(address + done, size - done);
        memmove(bytes + done, nuxr_memory_at(memory, address + done), part);
    }
}

bool nuxr_memory_write(Memory *memory, uint32_t address, const uint8_t *bytes, size_t size) {
    // The first page need not be made writable in advance: if that one fails, nothing has been written.
    for (size_t done = part_in_page(address, size); done < size;
         done += part_in_page(address + done, size - done))
        if (!nuxr_memory_writable_at(memory, address + done)) return false;
    for (size_t done = 0, part; done < size; done += part) {
        part = part_in_page(address + done, size - done);
        uint8_t *place = nuxr_memory_writable_at(memory, address + done);
        if (!place) return false;
        memmove(place, bytes + done, part);
    }
    return true;
}

static bool drop_page(Memory *memory, uint32_t number) {
    MemoryPageTable **table = &memory->tables[number / PAGES_IN_TABLE];
    if (!claim_table(table)) return false;
    MemoryPage **page = &(*table)->pages[number % PAGES_IN_TABLE];
    if (*page && --(*page)->holders == 0) free(*page);
    *page = NULL;
    return true;
}

bool nuxr_memory_clear(Memory *memory, uint32_t address, size_t size) {
    for (size_t done = 0, part; done < size; done += part) {
        part = part_in_page(address + done, size - done);
        bool has_room = part == PAGE_BYTES ? drop_page(memory, (address + done) / PAGE_BYTES)
                                           : nuxr_memory_write(memory, address + done, ZEROS, part);
        if (!has_room) return false;
    }
    return true;
}
