#include "vm/cloister/memory.h"

#include "vm/nuxr/opcodes.h"

bool memory_range(int32_t address, int64_t length, MemoryRange *range) {
    if (address < 0 || address >= NUXR_MEMORY_SIZE || length < 0 || length > NUXR_MEMORY_SIZE - address)
        return false;
    *range = (MemoryRange){(uint32_t)address, (uint32_t)length};
    return true;
}

bool memory_range_cut(int32_t address, int32_t length, MemoryRange *range) {
    int64_t room = (int64_t)NUXR_MEMORY_SIZE - address;
    return memory_range(address, length < room ? length : room, range);
}

void memory_read_cells(const SystemCall *call, uint32_t address, size_t count, int32_t *cells) {
    nuxr_read(call->vm, address, cells, count * sizeof *cells);
    for (size_t i = 0; i < count; i++) cells[i] = (int32_t)nuxr_read_cell((const uint8_t *)&cells[i]);
}

bool memory_read_string(SystemCall *call, int32_t address, char *string, size_t size) {
    MemoryRange range = {0};
    bool is_in_memory = memory_range_cut(address, (int32_t)size - 1, &range);
    nuxr_read(call->vm, range.address, string, range.length);
    string[range.length] = '\0';
    call->work += range.length;
    return is_in_memory;
}

char *memory_copy(SystemCall *call, MemoryRange range) {
    char *bytes = mem_alloc((size_t)range.length + 1);
    nuxr_read(call->vm, range.address, bytes, range.length);
    bytes[range.length] = '\0';
    call->work += range.length;
    return bytes;
}

int32_t memory_deliver(SystemCall *call, MemoryRange buffer, const void *bytes, size_t length) {
    if (length > buffer.length) length = buffer.length;
    call->work += length;
    return length == 0 || nuxr_write(call->vm, buffer.address, bytes, length) ? (int32_t)length : CALL_FAILED;
}
