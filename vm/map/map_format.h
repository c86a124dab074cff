// map_format.h: the words that the reader and the writer of `.map` files must agree on.
#pragma once

#include "vm/map/map_json.h"

#define MAP_FORMAT_NAME "lux-source-map"

enum { MAP_SPAN_FIELDS = 7, MAP_CHECKSUM_DIGITS = 16 };

static const char *const MAP_SYMBOL_KINDS[] = {
    [MAP_MAIN] = "main",   [MAP_WORD] = "word",       [MAP_QUOTATION] = "quotation",
    [MAP_LABEL] = "label", [MAP_RUNTIME] = "runtime",
};

static const char *const MAP_ENTRY_KINDS[] = {
    [MAP_STEP] = "step",     [MAP_CALL] = "call", [MAP_COMBINATOR] = "combinator",
    [MAP_RETURN] = "return", [MAP_GLUE] = "glue", [MAP_DATA] = "data",
};
