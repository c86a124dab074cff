// input.h: a fuzzer's input is a conversation, one message a line.
#pragma once

#include "base/text.h"
#include "server/rpc/json.h"

// Takes the first line from `rest`. NULL if that is not JSON.
static inline cJSON *take_message(Text *rest) {
    const char *start = rest->data, *end = memchr(start, '\n', rest->length);
    size_t length = end ? (size_t)(end - start) + 1 : rest->length;
    *rest = (Text){start + length, rest->length - length};
    return json_parse(start, length);
}
