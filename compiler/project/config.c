#include "compiler/project/config.h"

#include <cJSON.h>
#include <errno.h>

#include "base/line_index.h"
#include "base/os/path.h"

static const char *read_paths(Arena *arena, const char *folder, const cJSON *paths, Config *config) {
    static const char *const NOT_A_LIST = "\"paths\" must be a list of folders, such as [\"lib\"]";
    if (!cJSON_IsArray(paths)) return NOT_A_LIST;
    config->paths = ARENA_NEW(arena, const char *, (size_t)cJSON_GetArraySize(paths));
    const cJSON *path;
    cJSON_ArrayForEach (path, paths) {
        if (!cJSON_IsString(path)) return NOT_A_LIST;
        char *joined = path_join(folder, path->valuestring);
        config->paths[config->path_count++] = arena_string(arena, text_of(joined));
        free(joined);
    }
    return NULL;
}

// Other keys are left for later versions, but not one that is a slip away from ours.
static const char *find_misspelt_key(Arena *arena, const cJSON *json) {
    static const char *const KEYS[] = {"paths", "dialect"};
    const cJSON *item;
    cJSON_ArrayForEach (item, json) {
        for (size_t i = 0; i < COUNT_OF(KEYS); i++)
            if (strcmp(item->string, KEYS[i]) != 0 &&
                text_edit_distance(text_of(item->string), text_of(KEYS[i]), 1) <= 1)
                return arena_printf(arena, "it has the key \"%s\"; did you mean \"%s\"?", item->string,
                                    KEYS[i]);
    }
    return NULL;
}

static const char *read_keys(Arena *arena, const char *path, const cJSON *json, Config *config) {
    if (!cJSON_IsObject(json)) return "it must hold an object, such as {\"paths\": [\"lib\"]}";
    const cJSON *paths = cJSON_GetObjectItemCaseSensitive(json, "paths"),
                *dialect = cJSON_GetObjectItemCaseSensitive(json, "dialect");
    char *folder = path_folder(path);
    const char *problem = paths ? read_paths(arena, folder, paths, config) : NULL;
    free(folder);
    if (dialect &&
        !(cJSON_IsString(dialect) && dialect_from_name(text_of(dialect->valuestring), &config->dialect)))
        return "\"dialect\" must be \"300k\" or \"current\"";
    return problem ? problem : find_misspelt_key(arena, json);
}

// Where the comment that starts at `at` ends. NULL if none starts there, or if it is never closed.
static char *comment_end(char *at) {
    if (at[0] == '/' && at[1] == '/') return at + strcspn(at, "\r\n");
    char *close = at[0] == '/' && at[1] == '*' ? strstr(at + 2, "*/") : NULL;
    return close ? close + 2 : NULL;
}

// The last character of the string that starts at `at`.
static char *string_end(char *at) {
    while (at[1] && *++at != '"') at += at[0] == '\\' && at[1];
    return at;
}

// Makes plain JSON of it. Spaces take the place of what goes, so that an error's offset holds for the file.
static void blank_comments_and_trailing_commas(char *json) {
    char *comma = NULL, previous = ',';
    for (char *at = json; *at; at++) {
        char *end = comment_end(at);
        if (end) memset(at, ' ', (size_t)(end - at));
        if (*at == '/') return; // it is not JSON from here on
        if (strchr(" \t\r\n", *at)) continue;
        if (comma && (*at == ']' || *at == '}')) *comma = ' ';
        comma = *at == ',' && !strchr("[{,", previous) ? at : NULL;
        previous = *at;
        if (*at == '"') at = string_end(at);
    }
}

static const char *describe_bad_json(Arena *arena, Text text, size_t offset, Config *config) {
    LineIndex lines = {0};
    line_index_build(&lines, text);
    Position at = line_index_position(&lines, (uint32_t)offset, COLUMN_CODE_POINTS);
    line_index_free(&lines);
    config->problem_line = at.line;
    return arena_printf(arena, "it is not valid JSON, at line %u, column %u", at.line + 1, at.column + 1);
}

// `plain` is as long as `text`. Gives the problem, or NULL.
static const char *read_json(Arena *arena, const char *path, Text text, const char *plain, Config *config) {
    if (!text_trim((Text){plain, text.length}).length)
        return NULL; // an empty one only marks the project's root
    const char *end = plain;
    errno = 0;
    cJSON *json = cJSON_ParseWithLengthOpts(plain, text.length, &end, false);
    if (!json && errno == ENOMEM) return "there is not enough memory to read it";
    Text rest = text_trim((Text){end, text.length - (size_t)(end - plain)});
    size_t stop = (size_t)((json ? rest.data : end) - plain);
    const char *problem = json && !rest.length ? read_keys(arena, path, json, config)
                                               : describe_bad_json(arena, text, stop, config);
    cJSON_Delete(json);
    return problem;
}

Config config_parse(Arena *arena, const char *path, Text text) {
    Config config = {.path = arena_string(arena, text_of(path))};
    char *plain = mem_copy(text.data, text.length);
    blank_comments_and_trailing_commas(plain);
    const char *problem = read_json(arena, path, text, plain, &config);
    free(plain);
    if (problem) config.problem = arena_printf(arena, "cannot use %s: %s", path, problem);
    return config;
}
