// Any bytes as a lux.json: decoded, then parsed.
#include "base/decode.h"
#include "compiler/project/config.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    Text bytes = {(const char *)data, size};
    Buffer text = {0}, again = {0};
    TextFormat format;
    if (decode_text(bytes, &text, &format) && format.exact &&
        !(encode_text(buffer_text(&text), format, &again) && text_equal(buffer_text(&again), bytes)))
        abort();
    Arena arena = {0};
    Config config = config_parse(&arena, "/project/lux.json", buffer_text(&text));
    for (uint32_t i = 0; i < config.path_count; i++)
        if (config.paths[i][0] != '/') abort();
    arena_free(&arena);
    buffer_free(&text);
    buffer_free(&again);
    return 0;
}
