// JSON as a tree: checked readers and short builders.
#include "server/rpc/json.h"

#include <stdarg.h>
#include <string.h>

#include "base/buffer.h"

static const cJSON *member_named(const cJSON *object, const char *key, size_t key_size) {
    if (!cJSON_IsObject(object)) return NULL;
    const cJSON *member;
    cJSON_ArrayForEach (member, object) {
        if (strncmp(member->string, key, key_size) == 0 && member->string[key_size] == '\0')
            return cJSON_IsNull(member) ? NULL : member;
    }
    return NULL;
}

const cJSON *json_get(const cJSON *object, const char *key) {
    return member_named(object, key, strlen(key));
}

const cJSON *json_find(const cJSON *object, const char *path) {
    for (const char *dot; (dot = strchr(path, '.')); path = dot + 1)
        object = member_named(object, path, dot - path);
    return json_get(object, path);
}

const cJSON *json_array(const cJSON *object, const char *key) {
    const cJSON *member = json_get(object, key);
    return cJSON_IsArray(member) ? member : NULL;
}

const char *json_string(const cJSON *object, const char *key) {
    return cJSON_GetStringValue(json_get(object, key));
}

bool json_bool(const cJSON *object, const char *key, bool fallback) {
    const cJSON *member = json_get(object, key);
    return cJSON_IsBool(member) ? cJSON_IsTrue(member) : fallback;
}

int64_t json_integer(const cJSON *object, const char *key, int64_t fallback) {
    const int64_t largest = INT64_C(1) << 53;
    const cJSON *member = json_get(object, key);
    if (!member || !cJSON_IsNumber(member)) return fallback;
    if (member->valuedouble >= (double)largest) return largest;
    return member->valuedouble > (double)-largest ? (int64_t)member->valuedouble : -largest;
}

bool json_has_string(const cJSON *array, const char *wanted) {
    if (!cJSON_IsArray(array)) return false;
    const cJSON *item;
    cJSON_ArrayForEach (item, array) {
        if (cJSON_IsString(item) && strcmp(item->valuestring, wanted) == 0) return true;
    }
    return false;
}

cJSON *json_add(cJSON *parent, const char *key, cJSON *value) {
    if (key)
        cJSON_AddItemToObjectCS(parent, key, value);
    else
        cJSON_AddItemToArray(parent, value);
    return value;
}

cJSON *json_add_object(cJSON *parent, const char *key) {
    return json_add(parent, key, cJSON_CreateObject());
}

cJSON *json_add_array(cJSON *parent, const char *key) {
    return json_add(parent, key, cJSON_CreateArray());
}

cJSON *json_add_bool(cJSON *parent, const char *key, bool value) {
    return json_add(parent, key, cJSON_CreateBool(value));
}

cJSON *json_add_integer(cJSON *parent, const char *key, int64_t value) {
    char digits[24] = {0};
    char *start = digits + sizeof digits - 1;
    uint64_t magnitude = value < 0 ? -(uint64_t)value : (uint64_t)value;
    do *--start = (char)('0' + magnitude % 10);
    while (magnitude /= 10);
    if (value < 0) *--start = '-';
    return json_add(parent, key, cJSON_CreateRaw(start));
}

cJSON *json_add_string(cJSON *parent, const char *key, const char *value) {
    return json_add(parent, key, value ? cJSON_CreateString(value) : cJSON_CreateNull());
}

cJSON *json_add_text(cJSON *parent, const char *key, const char *text, size_t size) {
    bool has_nul = size > 0 && memchr(text, '\0', size);
    Buffer out = {0};
    if (!has_nul) {
        buffer_append(&out, text, size);
    } else {
        buffer_append(&out, "\"", 1);
        for (size_t i = 0; i < size; i++) {
            if ((unsigned char)text[i] < ' ' || text[i] == '"' || text[i] == '\\')
                buffer_printf(&out, "\\u%04x", text[i]);
            else
                buffer_append(&out, text + i, 1);
        }
        buffer_append(&out, "\"", 1);
    }
    cJSON *value = has_nul ? cJSON_CreateRaw(out.data) : cJSON_CreateString(buffer_string(&out));
    buffer_free(&out);
    return json_add(parent, key, value);
}

cJSON *json_add_format(cJSON *parent, const char *key, const char *format, ...) {
    Buffer text = {0};
    va_list arguments;
    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    cJSON *value = json_add_text(parent, key, text.data, text.length);
    buffer_free(&text);
    return value;
}
