// JSON as text: repairs what cJSON would lose or refuse on the way in, and would let through on the way out.
#include "server/rpc/json.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/utf8.h"

// Room for most messages, and for most items of a list. cJSON grows it as needed.
enum { USUAL_TEXT_BYTES = 512 };
enum { UNIT_ESCAPE_SIZE = 6, NO_UNIT = -1 };
static const char NUL_STAND_IN = '\xFF';

// The UTF-16 unit that `\uXXXX` spells. The text ends in a NUL, which stops the reading.
static int32_t escaped_unit(const char *at) {
    if (at[0] != '\\' || at[1] != 'u') return NO_UNIT;
    char digits[5] = {0};
    for (int i = 0; i < 4; i++) {
        if (!isxdigit((unsigned char)at[2 + i])) return NO_UNIT;
        digits[i] = at[2 + i];
    }
    return (int32_t)strtol(digits, NULL, 16);
}

static bool is_surrogate(int32_t unit, int32_t half) {
    return unit >= half && unit < half + 0x400;
}

// Rewrites in place the escapes that cJSON mishandles. False if one is malformed.
static bool repair_escapes(char *text, size_t *size) {
    char *out = strchr(text, '\\');
    if (!out) return true;
    for (const char *in = out; *in;) {
        if (*in != '\\' || in[1] != 'u') {
            if (*in == '\\' && in[1]) *out++ = *in++;
            *out++ = *in++;
            continue;
        }
        int32_t unit = escaped_unit(in);
        if (unit == NO_UNIT) return false;
        bool paired = is_surrogate(unit, 0xD800) && is_surrogate(escaped_unit(in + UNIT_ESCAPE_SIZE), 0xDC00);
        bool unpaired = !paired && (is_surrogate(unit, 0xD800) || is_surrogate(unit, 0xDC00));
        size_t width = paired ? 2 * UNIT_ESCAPE_SIZE : UNIT_ESCAPE_SIZE;
        if (unit == 0) {
            *out++ = NUL_STAND_IN;
        } else {
            memmove(out, unpaired ? "\\ufffd" : in, width);
            out += width;
        }
        in += width;
    }
    *out = '\0';
    *size = out - text;
    return true;
}

static const char *skip_space(const char *at) {
    return at + strspn(at, " \t\r\n");
}

// Where the value of the outermost object's "id" starts, in valid JSON.
static const char *find_id_value(const char *at) {
    for (int depth = 0; *at; at++) {
        if (*at == '{' || *at == '[') depth++;
        if (*at == '}' || *at == ']') depth--;
        if (*at != '"') continue;
        if (depth == 1 && strncmp(at, "\"id\"", 4) == 0 && *skip_space(at + 4) == ':')
            return skip_space(skip_space(at + 4) + 1);
        for (at++; *at != '"'; at++) at += *at == '\\';
    }
    return NULL;
}

// cJSON prints fifteen digits at most, and a client does not recognise an id that comes back rounded.
static void keep_long_id(cJSON *message, const char *text) {
    const cJSON *id = json_get(message, "id");
    if (!cJSON_IsNumber(id) || (id->valuedouble < 1e15 && id->valuedouble > -1e15)) return;
    const char *start = find_id_value(text);
    if (!start) return;
    const char *digits = start + (*start == '-');
    const char *end = digits + strspn(digits, "0123456789");
    if (end == digits || *digits == '0' || strchr(".eE", *end)) return;
    Buffer raw = {0};
    buffer_append(&raw, start, end - start);
    cJSON_ReplaceItemInObjectCaseSensitive(message, "id", cJSON_CreateRaw(raw.data));
    buffer_free(&raw);
}

void json_use_checked_allocation(void) {
    cJSON_InitHooks(&(cJSON_Hooks){mem_alloc, free});
}

bool json_has_too_many_values(const char *text, size_t size) {
    if (size <= JSON_MAX_VALUES) return false;
    size_t values = 1;
    bool in_string = false;
    for (size_t at = 0; at < size; at++) {
        if (text[at] == '\\')
            at++;
        else if (text[at] == '"')
            in_string = !in_string;
        else if (!in_string)
            values += text[at] == ',' || text[at] == '[' || text[at] == '{';
    }
    return values > JSON_MAX_VALUES;
}

cJSON *json_parse(const char *text, size_t size) {
    if (size == 0 || memchr(text, '\0', size)) return NULL;
    Buffer copy = {0};
    buffer_add_repaired(&copy, (Text){text, size});
    cJSON *value = NULL;
    if (repair_escapes(copy.data, &copy.length))
        value = cJSON_ParseWithLengthOpts(copy.data, copy.length + 1, NULL, true);
    if (value) keep_long_id(value, copy.data);
    buffer_free(&copy);
    return value;
}

char *json_print(const cJSON *value, size_t *size) {
    // Unlike cJSON_PrintUnformatted, this does not copy the finished text into a block of its exact size.
    char *printed = cJSON_PrintBuffered(value, USUAL_TEXT_BYTES, false);
    if (!printed) printed = mem_string("null");
    Text text = text_of(printed);
    *size = text.length;
    if (utf8_valid_prefix(text) == text.length) return printed;
    Buffer valid = {0};
    buffer_add_repaired(&valid, text);
    free(printed);
    *size = valid.length;
    return valid.data;
}

void json_list_add(JsonList *list, cJSON *item) {
    buffer_add_char(&list->text, list->text.length ? ',' : '[');
    char *printed = cJSON_PrintBuffered(item, USUAL_TEXT_BYTES, false);
    buffer_add_string(&list->text, printed ? printed : "null");
    free(printed);
    cJSON_Delete(item);
}

cJSON *json_list_finish(JsonList *list) {
    buffer_add_string(&list->text, list->text.length ? "]" : "[]");
    // cJSON_CreateRaw would copy the text. The node takes it instead, and cJSON_Delete frees it.
    cJSON *array = cJSON_CreateNull();
    array->type = cJSON_Raw;
    array->valuestring = buffer_take(&list->text);
    return array;
}

char *json_copy_text(const cJSON *object, const char *key, size_t *size) {
    const char *text = json_string(object, key);
    if (!text) return NULL;
    *size = strlen(text);
    char *copy = mem_copy(text, *size);
    for (char *at = copy; (at = memchr(at, NUL_STAND_IN, copy + *size - at));) *at = '\0';
    return copy;
}
