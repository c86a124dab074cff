#include "server/dap/addresses.h"

#include <inttypes.h>

#include "vm/machine/listing.h"

enum { OFFSET_BITS = 32 };

MemoryAddress address_of_code(const MachineType *type, int64_t address) {
    return (MemoryAddress){MACHINE_CODE_SPACE, address * type->unit_bytes, !listing_writes_hex(type)};
}

bool address_parse(const char *text, MemoryAddress *address) {
    int64_t number;
    if (!text || !value_parse(text, &number) || number < INT32_MIN) return false;
    *address = number < 0
                   ? (MemoryAddress){.offset = number}
                   : (MemoryAddress){.space = (uint64_t)number >> OFFSET_BITS, .offset = (uint32_t)number};
    return true;
}

bool address_read(const cJSON *object, const char *key, MemoryAddress *address) {
    if (!address_parse(json_string(object, key), address)) return false;
    address->offset += json_integer(object, "offset", 0);
    return true;
}

bool address_read_reference(const Adapter *adapter, DapRequest *request, MemoryAddress *address) {
    bool is_valid = address_read(request->arguments, "memoryReference", address) &&
                    address->space < adapter->launch.target->type->space_count;
    if (!is_valid) dap_fail(request, "That is not an address of this machine.");
    return is_valid;
}

// VS Code reads these with BigInt, which takes a minus sign only before decimal digits.
void address_add(cJSON *object, const char *key, MemoryAddress address) {
    if (address.offset < 0 || address.is_decimal)
        json_add_format(object, key, "%" PRId64, address.offset);
    else
        json_add_format(object, key, "0x%" PRIX64, ((uint64_t)address.space << OFFSET_BITS) + address.offset);
}

void address_add_reference(const Adapter *adapter, cJSON *described, MemoryAddress address) {
    if (adapter->client.takes_memory_references) address_add(described, "memoryReference", address);
}
