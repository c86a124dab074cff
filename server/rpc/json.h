// json.h: the safe way in and out of cJSON.
// Invariant: readers accept NULL and values of any type, and treat null or a wrong type as absent, so
// they chain without checks: json_string(json_get(params, "textDocument"), "uri").
#pragma once

#include <cJSON.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "base/buffer.h"

// Unpatched releases of cJSON crash in these two when given NULL.
#pragma GCC poison cJSON_SetValuestring cJSON_InsertItemInArray

// cJSON gives NULL both for bad text and for a lack of memory. After this, the latter ends the process, as
// it does for our own allocations. It holds for the whole process, so it is for a `main` to call.
void json_use_checked_allocation(void);

// cJSON takes some 80 bytes for a value that is written in two. Real messages hold a few thousand at most.
enum { JSON_MAX_VALUES = 2 * 1000 * 1000 };
bool json_has_too_many_values(const char *text, size_t size);

// Parses exactly one value; NULL if the text is anything else. Unpaired surrogates and bytes that are not
// UTF-8 become U+FFFD. A top-level numeric "id" too long for a double is kept as raw text.
cJSON *json_parse(const char *text, size_t size);

// One line of valid UTF-8, to free().
char *json_print(const cJSON *value, size_t *size);

// The member of exactly that name, or NULL.
const cJSON *json_get(const cJSON *object, const char *key);
// Follows keys joined by dots, such as "textDocument.hover.contentFormat".
const cJSON *json_find(const cJSON *object, const char *path);
const cJSON *json_array(const cJSON *object, const char *key);
const char *json_string(const cJSON *object, const char *key);
bool json_bool(const cJSON *object, const char *key, bool fallback);
// Drops any fraction, and saturates at plus or minus 2^53.
int64_t json_integer(const cJSON *object, const char *key, int64_t fallback);
bool json_has_string(const cJSON *array, const char *wanted);

// A C string cannot hold U+0000, so json_string shows it as the byte 0xFF, which UTF-8 never uses.
// This gives a copy with the real character, to free(); NULL if the member is no string.
char *json_copy_text(const cJSON *object, const char *key, size_t *size);

// Builders return the new value. Keys are not copied, so pass literals. A NULL key appends to an array.
cJSON *json_add(cJSON *parent, const char *key, cJSON *value);
cJSON *json_add_object(cJSON *parent, const char *key);
cJSON *json_add_array(cJSON *parent, const char *key);
cJSON *json_add_bool(cJSON *parent, const char *key, bool value);
// Written as exact digits, and far faster than a cJSON number. The value cannot be read back before parsing.
cJSON *json_add_integer(cJSON *parent, const char *key, int64_t value);
// A NULL string adds null.
cJSON *json_add_string(cJSON *parent, const char *key, const char *value);
// Text that has no terminator, and may hold U+0000.
cJSON *json_add_text(cJSON *parent, const char *key, const char *text, size_t size);
__attribute__((format(printf, 3, 4))) cJSON *json_add_format(cJSON *parent, const char *key,
                                                             const char *format, ...);

// An array that may grow as long as a file. As a tree it would take several times the memory of its text, in
// small pieces, and building, printing and freeing it would each miss the cache. This prints every item as it
// comes, so the next item reuses the same few blocks. Zeroed is empty.
typedef struct {
    Buffer text;
} JsonList;

// Deletes `item`.
void json_list_add(JsonList *list, cJSON *item);
// Gives the array, which can only be sent: it is text, and its items cannot be read. Leaves the list empty.
cJSON *json_list_finish(JsonList *list);
