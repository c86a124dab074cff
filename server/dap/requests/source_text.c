// source_text.c: the requests for the program's sources, and for their text.
#include "server/dap/requests/handlers.h"
#include "server/dap/sources.h"

void handle_source(Adapter *adapter, DapRequest *request) {
    NamedSource named = sources_find(adapter, json_get(request->arguments, "source"));
    free(named.path);
    if (named.file == MAP_NONE)
        named.file =
            sources_file_of_reference(adapter, json_integer(request->arguments, "sourceReference", 0));
    if (named.file == MAP_NONE) {
        dap_fail(request, "That source is not part of the program.");
        return;
    }
    const TargetSource *source = &adapter->launch.target->sources.items[named.file];
    bool wants_copy = named.is_copy || json_integer(request->arguments, "sourceReference", 0) > 0;
    Text text =
        source->revision && !wants_copy ? revision_text(source->revision) : buffer_text(&source->text);
    json_add_text(request->body, "content", text.data, text.length);
    if (source->kind == SOURCE_LISTING) json_add_string(request->body, "mimeType", "text/x-nux-listing");
}

void handle_loaded_sources(Adapter *adapter, DapRequest *request) {
    cJSON *sources = json_add_array(request->body, "sources");
    const Target *target = adapter->launch.target;
    sources_refresh_all(adapter);
    for (uint32_t file = 0; target && file < target->sources.count; file++) {
        json_add(sources, NULL, sources_describe(adapter, file, false));
        if (target->sources.items[file].revision)
            json_add(sources, NULL, sources_describe(adapter, file, true));
    }
}
