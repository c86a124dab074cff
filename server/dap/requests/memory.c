// memory.c: the requests that read and write memory.
#include "server/dap/addresses.h"
#include "server/dap/base64.h"
#include "server/dap/requests/handlers.h"
#include "server/dap/run_state.h"

// Hex editors ask for 128 KB at a time.
enum { MAX_READ_BYTES = 4 * 1024 * 1024 };

void handle_read_memory(Adapter *adapter, DapRequest *request) {
    MemoryAddress address;
    if (!address_read_reference(adapter, request, &address)) return;
    int64_t count = json_integer(request->arguments, "count", 0);
    if (count > UINT32_MAX) count = UINT32_MAX; // no memory is larger
    if (address.offset < 0) count += address.offset, address.offset = 0;
    size_t wanted = count < 0 ? 0 : count < MAX_READ_BYTES ? (size_t)count : MAX_READ_BYTES;

    uint8_t *bytes = mem_alloc(wanted + 1);
    size_t length = machine_read_memory(debugger_machine(adapter->launch.debugger), address.space,
                                        address.offset, bytes, wanted);
    Buffer data = {0};
    base64_encode((Text){(const char *)bytes, length}, &data);
    address_add(request->body, "address", address);
    json_add_string(request->body, "data", buffer_string(&data));
    // Without this, VS Code shows zeros past the end.
    if (length < wanted) json_add_integer(request->body, "unreadableBytes", count - (int64_t)length);
    buffer_free(&data);
    free(bytes);
}

static void write_bytes(Adapter *adapter, DapRequest *request, MemoryAddress address, Text bytes) {
    Machine *machine = debugger_machine(adapter->launch.debugger);
    const MachineSpace *space = &machine_type(machine)->spaces[address.space];
    int64_t room = (int64_t)machine_memory_size(machine, address.space) - address.offset;
    bool may_be_partial = json_bool(request->arguments, "allowPartial", false);
    if (!space->writable) {
        dap_fail(request, "%s is read-only.", space->name);
    } else if (address.offset < 0 || ((int64_t)bytes.length > room && !may_be_partial)) {
        dap_fail(request, "That reaches outside %s.", space->name);
    } else {
        size_t written = machine_write_memory(machine, address.space, address.offset,
                                              (const uint8_t *)bytes.data, bytes.length);
        if (written == 0 && bytes.length > 0 && room > 0) dap_fail(request, "The image is read-only.");
        json_add_integer(request->body, "bytesWritten", (int64_t)written);
        if (written > 0) run_note_edit(adapter);
    }
}

void handle_write_memory(Adapter *adapter, DapRequest *request) {
    MemoryAddress address;
    if (!address_read_reference(adapter, request, &address)) return;
    const char *data = json_string(request->arguments, "data");
    Buffer bytes = {0};
    if (data && base64_decode(text_of(data), &bytes))
        write_bytes(adapter, request, address, buffer_text(&bytes));
    else
        dap_fail(request, "`data` is not base64.");
    buffer_free(&bytes);
}
