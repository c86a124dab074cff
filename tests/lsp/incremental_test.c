// After any run of edits, saves, changes on disk and new settings, every answer is a fresh server's.
#include <criterion/criterion.h>

#include "base/utf8.h"
#include "tests/lsp/support/fixture.h"
#include "tests/support/random.h"

enum { FILE_COUNT = 3, SEEDS = 12, ROUNDS = 4, EDITS_A_ROUND = 6, PLACES_A_FILE = 5 };

static const char *const NAMES[FILE_COUNT] = {"main.lux", "geo.lux", "util.lux"};

static const char *const PROGRAMS[][FILE_COUNT] = {
    {"IMPORT GEO AS G\r\nIMPORT UTIL\r\n@show ( w h -- )\r\n  G::area\r\n  . ;\r\n3 4 show 2 UTIL::twice . ( "
     "é😀 )\r\n",
     "MODULE GEO\nIMPORT UTIL\n// Size.\n@area ( w h -- n ) * ;\n@edge + UTIL::twice ;\n@big area 9 > [ 1 ] "
     "[ 0 ] ?: ;\n",
     "MODULE UTIL\rIMPORT GEO\r@twice dup + ;\r@square dup GEO::area ;\r@spare [ 1 ] 3 #: ; 1 .\r"},
    {"INCLUDE \"geo.lux\"\nVERSION 499000\n@show { w h -- }\n  w h GEO::area . ;\n3 4 show $show DROP cell "
     "GEO::box.w@ .\n",
     "INCLUDE \"util.lux\"\nMODULE GEO\nFIELDS box w h ;\n@area ( w h -- n ) * twice ;\n",
     "RESERVE cell 4 ;\n@twice GIRD n n n + ;\n@square DUP GEO::area ;\n"},
};

static const char *const SCRAPS[] = {
    "",
    "",
    " ",
    "\n",
    "\r",
    "\r\n",
    "é",
    "😀",
    "[",
    "]",
    ";",
    "@",
    "(",
    ")",
    "\"",
    " dup ",
    " drop ",
    " 1 ",
    " twice ",
    " G::area ",
    " UTIL::twice ",
    "\n@area 1 ;\n",
    "\n@twice ( a -- a a ) dup ;\n",
    "\nMODULE GEO\n",
    "\nIMPORT UTIL AS G\n",
    "\nINCLUDE \"util.lux\"\n",
    " { n } ",
    "// ",
};

static const char *const METHODS[] = {
    "textDocument/hover",
    "textDocument/definition",
    "textDocument/references",
    "textDocument/documentHighlight",
    "textDocument/prepareCallHierarchy",
    "textDocument/completion",
    "textDocument/signatureHelp",
    "textDocument/prepareRename",
    "textDocument/selectionRange",
    "textDocument/rename",
};

static const char *const FILE_METHODS[] = {
    "textDocument/documentSymbol", "textDocument/foldingRange",         "textDocument/documentLink",
    "textDocument/inlayHint",      "textDocument/semanticTokens/range", "textDocument/codeLens",
    "textDocument/codeAction",     "textDocument/formatting",           "workspace/symbol",
};

typedef struct {
    Random random;
    Editor *editor;
    Buffer texts[FILE_COUNT];
    bool open[FILE_COUNT];
    int versions[FILE_COUNT];
    const char *dialect; // the setting
    int seed;
} Trial;

// Never inside a character or a CRLF, where no position can be.
static uint32_t boundary(Text text, uint32_t offset) {
    if (offset >= text.length) return text.length;
    while (offset > 0 && (utf8_is_continuation(text.data[offset]) ||
                          (text.data[offset] == '\n' && text.data[offset - 1] == '\r')))
        offset--;
    return offset;
}

static cJSON *random_change(Trial *trial, Buffer *buffer) {
    Text text = buffer_text(buffer);
    uint32_t start = boundary(text, random_below(&trial->random, text.length + 1));
    uint32_t end = boundary(text, start + random_below(&trial->random, 2) * random_below(&trial->random, 9));
    const char *scrap = RANDOM_PICK(&trial->random, SCRAPS);
    cJSON *change = client_json("{'range':{'start':%j,'end':%j},'text':%s}", fixture_position(text, start),
                                fixture_position(text, end), scrap);
    buffer_replace(buffer, start, end, text_of(scrap));
    return change;
}

static void change_surroundings(Trial *trial) {
    static const char *const DIALECTS[] = {"auto", "auto", "300k", "current"};
    static const char *const CONFIGS[] = {NULL, NULL, "{\"dialect\": \"current\"}", "{\"dialect\": \"300k\"}",
                                          "{"};
    uint32_t file = random_below(&trial->random, FILE_COUNT), choice = random_below(&trial->random, 6);
    if (choice == 0) {
        trial->dialect = RANDOM_PICK(&trial->random, DIALECTS);
        editor_notify(trial->editor, "workspace/didChangeConfiguration",
                      "{'settings':{'lux':{'dialect':%s}}}", trial->dialect);
    } else if (choice == 1) {
        editor_change_on_disk(trial->editor, "lux.json", RANDOM_PICK(&trial->random, CONFIGS));
    } else if (choice == 2) {
        editor_change_on_disk(trial->editor, NAMES[file], NULL);
    } else {
        if (!trial->open[file]) cJSON_Delete(random_change(trial, &trial->texts[file]));
        editor_change_on_disk(trial->editor, NAMES[file], buffer_string(&trial->texts[file]));
    }
}

static void do_something(Trial *trial) {
    uint32_t file = random_below(&trial->random, FILE_COUNT), choice = random_below(&trial->random, 12);
    Editor *editor = trial->editor;
    Buffer *text = &trial->texts[file];
    if (choice >= 10) {
        change_surroundings(trial);
    } else if (!trial->open[file]) {
        editor_open(editor, NAMES[file], buffer_string(text));
        trial->open[file] = true;
        trial->versions[file] = editor->last_version;
    } else if (choice == 0) {
        editor_close(editor, NAMES[file]);
        trial->open[file] = false;
        Text saved = scratch_read(&editor->scratch, NAMES[file]);
        if (saved.data) buffer_replace(text, 0, text->length, saved);
    } else if (choice == 1) {
        scratch_write(&editor->scratch, NAMES[file], buffer_string(text));
        editor_notify(editor, "textDocument/didSave", "{'textDocument':{'uri':%s}}",
                      editor_uri(editor, NAMES[file]));
    } else {
        cJSON *changes = cJSON_CreateArray();
        for (uint32_t count = 1 + choice % 2; count > 0; count--)
            json_add(changes, NULL, random_change(trial, text));
        editor_change(editor, NAMES[file], "%j", changes);
        trial->versions[file] = editor->last_version;
    }
}

static void expect_same(Trial *trial, const char *what, const cJSON *edited, const cJSON *fresh) {
    const char *got = editor_print(trial->editor, edited), *wanted = editor_print(trial->editor, fresh);
    cr_assert(strcmp(got, wanted) == 0, "seed %d, %s:\n%s\nbut afresh:\n%s\nfor\n%s\n----\n%s\n----\n%s",
              trial->seed, what, got, wanted, buffer_string(&trial->texts[0]),
              buffer_string(&trial->texts[1]), buffer_string(&trial->texts[2]));
}

static void compare_answers(Trial *trial, Editor *fresh, const char *method, const cJSON *params) {
    expect_same(
        trial, method,
        json_get(editor_request(trial->editor, method, "%j", cJSON_Duplicate(params, true)), "result"),
        json_get(editor_request(fresh, method, "%j", cJSON_Duplicate(params, true)), "result"));
}

// A closed file whose problems have gone has an empty list, where a fresh server has said nothing.
static const cJSON *shown(Editor *editor, const char *uri) {
    const cJSON *diagnostics = editor_diagnostics(editor, uri);
    return diagnostics && diagnostics->child ? diagnostics : NULL;
}

static void compare_diagnostics(Trial *trial, Editor *fresh, const char *name) {
    const char *uri = editor_uri(trial->editor, name);
    expect_same(trial, name, shown(trial->editor, uri), shown(fresh, uri));
}

static void compare_file(Trial *trial, Editor *fresh, uint32_t file) {
    const char *uri = editor_uri(trial->editor, NAMES[file]);
    Text text = buffer_text(&trial->texts[file]);
    compare_diagnostics(trial, fresh, NAMES[file]);
    for (int place = 0; place < PLACES_A_FILE; place++) {
        uint32_t offset = boundary(text, random_below(&trial->random, text.length + 1));
        cJSON *params = client_json("{'textDocument':{'uri':%s},'position':%j,'positions':[%j],"
                                    "'range':{'start':%j,'end':%j},'query':'','newName':'renamed'}",
                                    uri, fixture_position(text, offset), fixture_position(text, offset),
                                    fixture_position(text, 0), fixture_position(text, text.length));
        for (size_t i = 0; i < COUNT_OF(METHODS); i++) compare_answers(trial, fresh, METHODS[i], params);
        for (size_t i = 0; place == 0 && i < COUNT_OF(FILE_METHODS); i++)
            compare_answers(trial, fresh, FILE_METHODS[i], params);
        cJSON_Delete(params);
    }
}

static void compare_with_fresh_server(Trial *trial) {
    Editor *fresh = editor_new();
    editor_connect(fresh);
    traffic_log_attach(NULL, fresh->server_side); // it says nothing that the other does not
    editor_initialize(fresh, "{'rootUri':%s,'initializationOptions':{'dialect':%s}}",
                      editor_uri(trial->editor, ""), trial->dialect);
    for (uint32_t file = 0; file < FILE_COUNT; file++) {
        if (!trial->open[file]) continue;
        fresh->last_version = trial->versions[file] - 1;
        editor_open(fresh, editor_uri(trial->editor, NAMES[file]), buffer_string(&trial->texts[file]));
    }
    editor_settle(fresh);
    editor_settle(trial->editor);
    for (uint32_t file = 0; file < FILE_COUNT; file++) compare_file(trial, fresh, file);
    compare_diagnostics(trial, fresh, "lux.json");
    editor_free(fresh);
}

static void run_trial(int seed) {
    Trial trial = {.random = {seed}, .editor = editor_new(), .dialect = "auto", .seed = seed};
    for (uint32_t file = 0; file < FILE_COUNT; file++) {
        buffer_add_string(&trial.texts[file], PROGRAMS[seed % COUNT_OF(PROGRAMS)][file]);
        scratch_write(&trial.editor->scratch, NAMES[file], trial.texts[file].data);
    }
    // A server that trusts its watchers looks at the disk far less.
    cJSON *capabilities = client_json(FULL_CAPABILITIES);
    json_add(cJSON_GetObjectItem(capabilities, "workspace"), "didChangeWatchedFiles",
             client_json("{'dynamicRegistration':%j}", cJSON_CreateBool(seed % 4 >= 2)));
    editor_initialize(trial.editor, "{'capabilities':%j}", capabilities);
    for (int round = 0; round < ROUNDS; round++) {
        bool queued = random_below(&trial.random, 3) == 0;
        if (queued) client_hold(trial.editor->client);
        for (int i = 0; i < EDITS_A_ROUND; i++) do_something(&trial);
        if (queued) client_release(trial.editor->client);
        compare_with_fresh_server(&trial);
    }
    for (uint32_t file = 0; file < FILE_COUNT; file++) buffer_free(&trial.texts[file]);
    editor_free(trial.editor);
}

Test(incremental, every_answer_equals_a_fresh_servers) {
    const char *more = getenv("LUX_SEEDS");
    for (int seed = 0; seed < (more ? strtol(more, NULL, 10) : SEEDS); seed++) run_trial(seed);
}
