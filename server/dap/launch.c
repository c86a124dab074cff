#include "server/dap/launch.h"

#include "base/os/path.h"
#include "server/dap/sources.h"
#include "server/debug/target/load.h"
#include "server/rpc/uri.h"
#include "vm/machine/screen.h"

// The console is no place for a thousand errors, and the editor lists them all.
enum { MAX_SHOWN_PROBLEMS = 20 };

typedef struct {
    Adapter *adapter;
    DapRequest *request;
    const cJSON *arguments;
    char *folder;     // where relative paths start
    StringList paths; // every one that has been resolved or shown
} LaunchReader;

// Lua cannot tell an empty list from an empty object.
static cJSON_bool is_string_list(const cJSON *value) {
    const cJSON *each;
    cJSON_ArrayForEach (each, value) {
        if (!cJSON_IsString(each)) return false;
    }
    return cJSON_IsArray(value) || (cJSON_IsObject(value) && !value->child);
}

// Unknown keys pass, as editors add their own. A known one of the wrong type would else be silently ignored.
static bool check_types(DapRequest *request, const cJSON *arguments) {
    static const struct {
        const char *key, *expected;
        cJSON_bool (*fits)(const cJSON *value);
    } OPTIONS[] = {
        {"program", "a string", cJSON_IsString},        {"cwd", "a string", cJSON_IsString},
        {"machine", "a string", cJSON_IsString},        {"dialect", "a string", cJSON_IsString},
        {"input", "a string", cJSON_IsString},          {"inputFile", "a string", cJSON_IsString},
        {"allowFiles", "a string", cJSON_IsString},     {"paths", "a list of folders", is_string_list},
        {"stackSize", "a number", cJSON_IsNumber},      {"stopOnEntry", "true or false", cJSON_IsBool},
        {"noDebug", "true or false", cJSON_IsBool},     {"events", "a string", cJSON_IsString},
        {"askForInput", "true or false", cJSON_IsBool}, {"screen", "a string", cJSON_IsString},
        {"stopAtEnd", "true or false", cJSON_IsBool},
    };
    for (size_t i = 0; i < COUNT_OF(OPTIONS) && !request->error; i++) {
        const cJSON *value = json_get(arguments, OPTIONS[i].key);
        if (value && !cJSON_IsNull(value) && !OPTIONS[i].fits(value))
            dap_fail(request, "`%s` must be %s.", OPTIONS[i].key, OPTIONS[i].expected);
    }
    return !request->error;
}

static const char *resolve(LaunchReader *reader, const char *given) {
    if (!given || !given[0]) return NULL;
    char *plain = uri_read_client_path(given), *joined = path_join(reader->folder, plain);
    vec_push(&reader->paths, path_absolute(joined));
    free(plain);
    free(joined);
    return vec_last(&reader->paths);
}

static const char *path_option(LaunchReader *reader, const char *key) {
    return resolve(reader, json_string(reader->arguments, key));
}

// For a message. It lasts as long as the reader.
static const char *shown_path(LaunchReader *reader, const char *path) {
    vec_push(&reader->paths, uri_write_client_path(path));
    return vec_last(&reader->paths);
}

static bool read_folder(LaunchReader *reader) {
    const char *given = path_option(reader, "cwd");
    if (!given) return true;
    free(reader->folder);
    reader->folder = mem_string(given);
    if (!loader_metadata(reader->adapter->host.loader, given).is_folder)
        dap_fail(reader->request, "`cwd` is not a folder: %s", shown_path(reader, given));
    return !reader->request->error;
}

// ---- The program

// The editor marks the warnings that have a place in a source, so those are only counted.
static void show_problems(Adapter *adapter, const Problems *problems) {
    Severity least = problems_first_error(problems) ? SEVERITY_ERROR : SEVERITY_WARNING;
    unsigned shown = 0, counted = 0;
    VEC_EACH (problem, &problems->list) {
        if (problem->severity > least) continue;
        bool is_marked = problem->severity == SEVERITY_WARNING && problem->start.line > 0;
        counted += is_marked;
        if (is_marked || shown++ >= MAX_SHOWN_PROBLEMS) continue;
        output_end_line(adapter);
        cJSON *body = cJSON_CreateObject();
        json_add_string(body, "category", problem->severity == SEVERITY_ERROR ? "stderr" : "console");
        json_add_string(body, "output", problem->report);
        if (problem->start.line > 0) {
            json_add(body, "source", sources_describe_file(adapter, problem->path));
            sources_add_position(adapter, body, problem->start.line, problem->start.utf16_column);
        }
        dap_send_event_now(adapter, "output", body);
    }
    if (shown > MAX_SHOWN_PROBLEMS) output_note(adapter, "And %u more.\n", shown - MAX_SHOWN_PROBLEMS);
    if (counted > 0)
        output_note(adapter, "Compiled with %u warning%s, which `luxc --check` shows.\n", counted,
                    counted == 1 ? "" : "s");
}

static void fail_with(DapRequest *request, const Problem *error) {
    Buffer text = {0};
    if (error->start.line > 0)
        buffer_printf(&text, "%s:%u:%u: ", error->display_path, error->start.line, error->start.column);
    else if (!strstr(error->message, path_name(error->path)))
        buffer_printf(&text, "%s: ", error->display_path);
    buffer_add_string(&text, error->message);
    if (error->help) buffer_printf(&text, "; %s", error->help);
    dap_fail(request, "%s", buffer_string(&text));
    buffer_free(&text);
}

static bool read_target_options(LaunchReader *reader, TargetOptions *options) {
    const cJSON *arguments = reader->arguments;
    const char *dialect = json_string(arguments, "dialect"), *machine = json_string(arguments, "machine");
    int64_t stack_size = json_integer(arguments, "stackSize", 0);
    options->program = path_option(reader, "program");
    options->root_folder = path_option(reader, "cwd");
    options->machine = machine && machine[0] ? machine : NULL;
    bool has_stack_size = cJSON_IsNumber(json_get(arguments, "stackSize"));
    options->stack_size = (size_t)stack_size;

    if (!options->program)
        dap_fail(reader->request, "The launch configuration needs a `program`: the file to debug.");
    else if (dialect && !dialect_from_name(text_of(dialect), &options->dialect))
        dap_fail(reader->request, "`dialect` must be auto, 300k or current.");
    else if (has_stack_size && (stack_size < 1 || stack_size > MACHINE_MAX_STACK_SIZE))
        dap_fail(reader->request, "`stackSize` must be from 1 to %d.", MACHINE_MAX_STACK_SIZE);
    return !reader->request->error;
}

static void tell_of_includer(Adapter *adapter, const Target *target, const char *library) {
    uint32_t source = target_find_source(target, library);
    bool imports = !dialect_rules(session_dialect(target->snippets))->joins_by_include;
    if (source == MAP_NONE || source == 0) return;
    char *program = uri_write_client_path(target->sources.items[0].path);
    output_note(adapter, "%s is a %s. Running %s, which %s it.\n", path_name(library),
                imports ? "module" : "library", program, imports ? "imports" : "includes");
    free(program);
}

static Target *load_target(LaunchReader *reader, Machine **machine) {
    TargetOptions options = {.loader = reader->adapter->host.loader};
    if (!read_target_options(reader, &options)) return NULL;
    VEC(const char *) module_paths = {0};
    const cJSON *each, *given = json_array(reader->arguments, "paths");
    cJSON_ArrayForEach (each, given) {
        const char *path = resolve(reader, cJSON_GetStringValue(each));
        if (path) vec_push(&module_paths, path);
    }
    vec_push(&module_paths, NULL);
    options.module_paths = module_paths.items;

    Problems problems = {0};
    Target *target = target_load(&options, &problems, machine);
    show_problems(reader->adapter, &problems);
    if (!target) fail_with(reader->request, problems_first_error(&problems));
    if (target) tell_of_includer(reader->adapter, target, options.program);
    problems_free(&problems);
    vec_free(&module_paths);
    return target;
}

// ---- Its input, files and events

static bool read_input(LaunchReader *reader, ProgramInput *input) {
    const char *path = path_option(reader, "inputFile");
    input->may_grow = json_bool(reader->arguments, "askForInput", false);
    if (path && json_string(reader->arguments, "input")) {
        dap_fail(reader->request, "Give either `input` or `inputFile`, not both.");
        return false;
    }
    if (path) {
        FileResult result =
            loader_read_bytes(reader->adapter->host.loader, path, MAX_INPUT_BYTES, &input->bytes);
        if (result.status != FILE_OK)
            dap_fail(reader->request, "cannot read %s: %s", shown_path(reader, path), result.reason);
        return result.status == FILE_OK;
    }
    size_t size;
    char *text = json_copy_text(reader->arguments, "input", &size);
    if (text) buffer_append(&input->bytes, text, size);
    input->is_missing = !text && !input->may_grow;
    free(text);
    return true;
}

static bool open_sandbox(LaunchReader *reader, Sandbox **sandbox) {
    const char *folder = path_option(reader, "allowFiles");
    if (!folder) return true;
    MachineMessage reason;
    *sandbox = sandbox_new(folder, &reason);
    if (!*sandbox) dap_fail(reader->request, "`allowFiles`: %s", reason.text);
    return *sandbox != NULL;
}

static bool read_events(LaunchReader *reader, const char *path, EventList **events) {
    if (!path) return true;
    MachineMessage reason;
    *events = mem_zeroed(1, sizeof **events);
    if (!events_load(reader->adapter->host.loader, path, *events, &reason))
        dap_fail(reader->request, "`events`: %s", reason.text);
    return !reader->request->error;
}

// ---- Its screen

// No window opens for a run that an events file plays. `"events": ""` names no file, but it too opens a
// window only if `screen` asks for one.
static bool choose_display(LaunchReader *reader, DapLaunch *launch) {
    const char *asked = json_string(reader->arguments, "screen");
    bool is_window = asked ? strcmp(asked, "window") == 0 : !json_string(reader->arguments, "events");
    if (asked && strcmp(asked, "client") == 0)
        launch->display.place = DISPLAY_IN_CLIENT;
    else if (is_window && !launch->events)
        launch->display.place = DISPLAY_IN_WINDOW;
    else if (asked && !is_window && strcmp(asked, "none") != 0)
        dap_fail(reader->request, "`screen` must be window, client or none.");
    return !reader->request->error;
}

static void check_window(const DapWindow *window, ScreenDisplay *display) {
    if (display->place != DISPLAY_IN_WINDOW) return;
    if (!window->open || !window->is_available(window->context, &display->why_no_window))
        display->place = DISPLAY_NOWHERE;
}

// A program plays the events file beside it, unless the launch names events or a place to play it live.
static bool read_own_events(LaunchReader *reader, DapLaunch *launch) {
    const Target *target = launch->target;
    bool is_played = launch->display.place != DISPLAY_NOWHERE && json_string(reader->arguments, "screen");
    if (is_played || json_string(reader->arguments, "events")) return true;
    const char *program = target->has_words ? target->sources.items[0].path : path_option(reader, "program");
    char *path = events_path_beside(target->loader, program);
    if (!path) return true;
    vec_push(&reader->paths, path);
    output_note(reader->adapter, "Playing the keys and mouse of %s.\n", shown_path(reader, path));
    launch->display.place = DISPLAY_NOWHERE;
    return read_events(reader, path, &launch->events);
}

static bool prepare_screen(LaunchReader *reader, DapLaunch *launch, Machine *machine) {
    const DapHost *host = &reader->adapter->host;
    if (!machine_screen(machine)) return true;
    check_window(&host->window, &launch->display);
    if (!read_own_events(reader, launch)) return false;
    ScreenSize recorded = launch->events ? events_size_at(launch->events, 1) : (ScreenSize){0};
    if (recorded.width > 0) machine_set_screen_size(machine, recorded.width, recorded.height);
    if (launch->events || launch->display.place == DISPLAY_NOWHERE) return true;
    launch->playback.live = mem_zeroed(1, sizeof *launch->playback.live);
    DapDate date = host->date ? host->date() : (DapDate){0};
    launch->playback.live->date = pacer_date(date.unix_seconds, date.minutes_east);
    return true;
}

bool launch_load(Adapter *adapter, DapRequest *request, const cJSON *arguments, DapLaunch *launch) {
    LaunchReader reader = {adapter, request, arguments, .folder = mem_string(".")};
    *launch = (DapLaunch){.input = mem_zeroed(1, sizeof *launch->input),
                          .stops_on_entry = json_bool(arguments, "stopOnEntry", false)};
    request->is_error_for_user = true;
    Machine *machine = NULL;
    if (check_types(request, arguments) && read_folder(&reader) && read_input(&reader, launch->input) &&
        open_sandbox(&reader, &launch->sandbox))
        launch->target = load_target(&reader, &machine);
    bool is_ready = launch->target && read_events(&reader, path_option(&reader, "events"), &launch->events) &&
                    choose_display(&reader, launch) && prepare_screen(&reader, launch, machine);
    free(reader.folder);
    string_list_free(&reader.paths);
    if (!is_ready) {
        machine_free(machine);
        launch_free(launch);
        return false;
    }
    ProgramIo io = {launch->input, launch->sandbox, launch->events,
                    adapter,       output_print,    launch->playback.live};
    launch->debugger = debugger_new(launch->target, machine, &adapter->breakpoints,
                                    (DebuggerOptions){io, json_bool(arguments, "noDebug", false),
                                                      json_bool(arguments, "stopAtEnd", false)});
    return true;
}

void launch_free(DapLaunch *launch) {
    debugger_free(launch->debugger);
    target_free(launch->target);
    sandbox_free(launch->sandbox);
    if (launch->input) buffer_free(&launch->input->bytes);
    free(launch->input);
    if (launch->events) events_free(launch->events);
    free(launch->events);
    if (launch->playback.live) vec_free(&launch->playback.live->events);
    free(launch->playback.live);
    vec_free(&launch->playback.held_by_user);
    *launch = (DapLaunch){0};
}
