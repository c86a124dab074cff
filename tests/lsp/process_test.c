// The real program: its options, what it may be given for input and output, and how it ends.
#include <criterion/criterion.h>
#include <fcntl.h>
#include <netinet/in.h>
#include <poll.h>
#include <signal.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <sys/wait.h>
#include <termios.h>
#include <unistd.h>

#include "base/buffer.h"
#include "tests/lsp/support/editor.h"
#include "tests/support/process.h"

static const char SERVER[] = LUX_BIN_DIR "/lux-lsp";
#define START(...) client_start((const char *const[]){SERVER, __VA_ARGS__, NULL})

static Editor *editor;

static void set_up(void) {
    editor = editor_new();
}

static void tear_down(void) {
    editor_free(editor);
}

TestSuite(process, .init = set_up, .fini = tear_down);

static pid_t start_on(int input, int output) {
    pid_t process = fork();
    if (process == 0) {
        signal(SIGPIPE, SIG_DFL);
        dup2(input, STDIN_FILENO);
        dup2(output, STDOUT_FILENO);
        for (int other = 3; other < 256; other++) close(other);
        execl(SERVER, SERVER, (char *)NULL);
        _exit(127);
    }
    close(input);
    if (output != input) close(output);
    return process;
}

static int exit_status(pid_t process) {
    Client *watcher = client_attach(-1, -1, process);
    int status = client_wait_for_exit(watcher);
    client_free(watcher);
    return status;
}

static void converse(void) {
    editor_initialize(editor, "{}");
    editor_open(editor, "a.lux", "IMPORT MATH -1 MATH::abs oops");
    cr_expect_str_eq(editor_codes(editor, "a.lux"), "unknown-word");
    editor_request(editor, "shutdown", "null");
    editor_notify(editor, "exit", "null");
}

static void converse_and_exit(void) {
    converse();
    cr_expect_eq(client_wait_for_exit(editor->client), 0);
}

// Each answer is larger than a pipe holds.
static int ask_for_much(int times) {
    Buffer text = {0};
    for (int i = 0; i < 3000; i++) buffer_printf(&text, "@word-%d ;\n", i);
    editor_open(editor, "a.lux", text.data);
    buffer_free(&text);
    while (times--)
        editor_ask(editor, "textDocument/documentSymbol", "{'textDocument':{'uri':%s}}",
                   editor_uri(editor, "a.lux"));
    return editor->last_id;
}

Test(process, serves_pipes_with_the_usual_flags_and_logs) {
    editor->client = START("--stdio", arena_printf(&editor->scratch.arena, "--clientProcessId=%d", getpid()),
                           "--log", scratch_path(&editor->scratch, "log"));
    converse_and_exit();
    cr_expect(strstr(scratch_read(&editor->scratch, "log").data,
                     "\"received\":{\"jsonrpc\":\"2.0\",\"method\":\"exit\""));
}

Test(process, a_log_on_a_full_disk_disturbs_nothing) {
    if (access("/dev/full", W_OK) != 0) cr_skip_test("this system has no /dev/full");
    editor->client = START("--log", "/dev/full");
    converse_and_exit();
}

Test(process, serves_a_socket_pair) {
    int ends[2];
    cr_assert_eq(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
    editor->client = client_attach(ends[0], ends[0], start_on(ends[1], ends[1]));
    converse_and_exit();
}

Test(process, serves_a_terminal) {
    int master = posix_openpt(O_RDWR | O_NOCTTY);
    cr_assert(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0);
    int terminal = open(ptsname(master), O_RDWR | O_NOCTTY);
    struct termios mode;
    tcgetattr(terminal, &mode);
    cfmakeraw(&mode);
    tcsetattr(terminal, TCSANOW, &mode);
    editor->client = client_attach(master, master, start_on(terminal, terminal));
    converse_and_exit();
}

Test(process, serves_files_and_the_null_device) {
    const char *in =
        scratch_write(&editor->scratch, "in",
                      "Content-Length: 30\r\n\r\n{\"id\":1,\"method\":\"initialize\"}"
                      "Content-Length: 28\r\n\r\n{\"id\":2,\"method\":\"shutdown\"}Content-Length: "
                      "17\r\n\r\n{\"method\":\"exit\"}");
    const char *out = scratch_write(&editor->scratch, "out", "");
    cr_expect_eq(exit_status(start_on(open(in, O_RDONLY), open(out, O_WRONLY))), 0);
    cr_expect(text_ends_with(scratch_read(&editor->scratch, "out"), "\"id\":2,\"result\":null}"));
    cr_expect_eq(exit_status(start_on(open("/dev/null", O_RDONLY), open("/dev/null", O_WRONLY))), 1);
    if (access("/dev/full", W_OK) == 0)
        cr_expect_eq(exit_status(start_on(open(in, O_RDONLY), open("/dev/full", O_WRONLY))), 1);
}

Test(process, writes_nothing_but_frames) {
    const char *const bodies[] = {"{\"id\":1,\"method\":\"initialize\"}",
                                  ("{\"method\":\"textDocument/didOpen\",\"params\":{\"textDocument\":"
                                   "{\"uri\":\"untitled:1\",\"version\":1,\"text\":\"7 . é\"}}}"),
                                  "{nope", "{\"id\":2,\"method\":\"shutdown\"}", "{\"method\":\"exit\"}"};
    Buffer input = {0};
    for (size_t i = 0; i < COUNT_OF(bodies); i++)
        buffer_printf(&input, "Content-Length: %zu\r\n\r\n%s", strlen(bodies[i]), bodies[i]);
    Outcome outcome = RUN(&editor->scratch, input.data, "lux-lsp");
    buffer_free(&input);
    cr_assert(outcome.status == 0 && outcome.out_length > 0);
    for (const char *at = outcome.out; at < outcome.out + outcome.out_length;) {
        cr_assert(text_starts_with(text_of(at), "Content-Length: "), "stray output: %s", at);
        char *end;
        size_t size = strtoul(strchr(at, ' '), &end, 10);
        cr_assert(text_starts_with(text_of(end), "\r\n\r\n{") && strlen(end) >= 4 + size);
        at = end + 4 + size;
    }
}

Test(process, exit_without_shutdown_is_status_1) {
    editor->client = START("--stdio");
    editor_notify(editor, "exit", "null");
    cr_expect_eq(client_wait_for_exit(editor->client), 1);
}

Test(process, ends_when_its_input_does) {
    editor->client = START("--stdio");
    editor_initialize(editor, "{}");
    client_send_bytes(editor->client, "Content-Len", 11);
    client_hang_up(editor->client);
    cr_expect_eq(client_wait_for_exit(editor->client), 1);
}

Test(process, ends_when_the_editors_process_is_gone) {
    Client *stand_in = START("--stdio");
    editor->client = START("--stdio");
    editor_initialize(editor, "{'processId':%d}", client_process(stand_in));
    client_free(stand_in);
    cr_expect_eq(client_wait_for_exit(editor->client), 1);
}

Test(process, ends_when_the_process_on_its_command_line_is_gone) {
    Client *stand_in = START("--stdio");
    editor->client =
        START("--clientProcessId", arena_printf(&editor->scratch.arena, "%d", client_process(stand_in)));
    client_free(stand_in);
    cr_expect_eq(client_wait_for_exit(editor->client), 1);
}

// Gives the programs that are started from now on a locale whose decimal point is not a full stop.
static void use_another_decimal_point(void) {
    Scratch *scratch = &editor->scratch;
#ifdef __GLIBC__
    // Often no such locale is installed, so we build one. Its point is the Arabic one, of two bytes, because
    // some builds of cJSON cope with a comma.
    const char *characters =
        scratch_write(scratch, "characters",
                      "<code_set_name> UTF-8\n<escape_char> /\n<mb_cur_min> 1\n<mb_cur_max> 6\n"
                      "CHARMAP\n<U0000>..<U007F> /x00\n<U066B> /xd9/xab\nEND CHARMAP\n");
    // localedef complains of the categories that are left out, so its status tells us nothing.
    RUN(scratch, "LC_NUMERIC\ndecimal_point \"<U066B>\"\nthousands_sep \"\"\ngrouping -1\nEND LC_NUMERIC\n",
        "localedef", "--force", "--charmap", characters, "./arabic");
    setenv("LOCPATH", scratch->folder, 1);
    setenv("LC_ALL", "arabic", 1);
    const char *point = "\u066B";
#else
    setenv("LC_ALL", "de_DE.UTF-8", 1);
    const char *point = ",";
#endif
    Outcome asked = RUN(scratch, NULL, "locale", "decimal_point");
    cr_assert(strstr(asked.out, point), "the locale is not in force: %s%s", asked.out, asked.err);
}

Test(process, a_locale_with_another_decimal_point_changes_no_number) {
    use_another_decimal_point();
    editor->client = START("--stdio");
    client_send_body(editor->client, "{\"id\":1.5,\"method\":\"shutdown\"}");
    EXPECT_JSON(editor, client_await(editor->client, NULL), "{'id':1.5,'error':{'code':-32002}}");
}

Test(process, a_closed_output_ends_it_without_a_signal) {
    int input[2], output[2];
    cr_assert(pipe(input) == 0 && pipe(output) == 0);
    editor->client = client_attach(-1, input[1], start_on(input[0], output[1]));
    close(output[0]);
    editor_ask(editor, "initialize", "{}");
    cr_expect_eq(client_wait_for_exit(editor->client), 1);
}

Test(process, large_answers_arrive_whole_even_just_before_exit) {
    editor->client = START("--stdio");
    editor_initialize(editor, "{}");
    int last = ask_for_much(3);
    editor_ask(editor, "shutdown", "null");
    editor_notify(editor, "exit", "null");
    cr_expect_eq(client_wait_for_exit(editor->client), 0);
    cr_expect_eq(cJSON_GetArraySize(json_get(editor_response(editor, last), "result")), 3000);
}

Test(process, a_client_that_stops_reading_gets_only_the_latest_diagnostics) {
    editor->client = START("--stdio");
    editor_initialize(editor, "{}");
    ask_for_much(2);
    Buffer padding = {0}; // more than a pipe holds, so that the server must read each edit by itself
    buffer_add_repeated(&padding, ' ', 200 * 1000);
    for (int i = 0; i < 10; i++) editor_change(editor, "a.lux", "[{'text':%s}]", padding.data);
    editor_change(editor, "a.lux", "[{'text':'oops'}]");
    buffer_free(&padding);
    cr_expect_not_null(
        client_await(editor->client, client_json("{'params':{'version':12,'diagnostics':[{}]}}")));
    cr_expect_null(client_take(editor->client, client_json("{'params':{'version':5}}")));
}

Test(process, a_client_that_never_reads_cannot_keep_it_alive) {
    editor->client = START("--stdio");
    editor_initialize(editor, "{}");
    ask_for_much(1);
    editor_notify(editor, "exit", "null");
    siginfo_t ending;
    cr_assert_eq(waitid(P_PID, client_process(editor->client), &ending, WEXITED | WNOWAIT), 0);
    cr_expect_eq(ending.si_code, CLD_EXITED);
}

static struct sockaddr_un socket_address(void) {
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s/socket", editor->scratch.folder);
    return address;
}

static void accept_and_converse(int listener, Client *server) {
    int accepted = accept(listener, NULL, NULL);
    editor->client = client_attach(accepted, accepted, 0);
    converse();
    cr_expect_eq(client_wait_for_exit(server), 0);
    client_free(server);
    close(listener);
}

Test(process, connects_to_an_editors_unix_socket) {
    struct sockaddr_un address = socket_address();
    int listener = socket(AF_UNIX, SOCK_STREAM, 0);
    cr_assert(bind(listener, (struct sockaddr *)&address, sizeof address) == 0 && listen(listener, 1) == 0);
    accept_and_converse(listener, START("--pipe", address.sun_path));
}

Test(process, connects_to_an_editors_port) {
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
    socklen_t size = sizeof address;
    int listener = socket(AF_INET, SOCK_STREAM, 0);
    cr_assert(bind(listener, (struct sockaddr *)&address, size) == 0 && listen(listener, 1) == 0);
    getsockname(listener, (struct sockaddr *)&address, &size);
    accept_and_converse(listener,
                        START(arena_printf(&editor->scratch.arena, "--socket=%d", ntohs(address.sin_port))));
}

static Client *join_daemon(void) {
    struct sockaddr_un address = socket_address();
    for (int tries = 0; tries < 6000; tries++) {
        int connection = socket(AF_UNIX, SOCK_STREAM, 0);
        if (connect(connection, (struct sockaddr *)&address, sizeof address) == 0)
            return client_attach(connection, connection, 0);
        close(connection);
        poll(NULL, 0, 10);
    }
    return NULL;
}

Test(process, a_daemon_keeps_each_editors_buffers_apart_and_cleans_up) {
    struct sockaddr_un address = socket_address();
    int stale = socket(AF_UNIX, SOCK_STREAM, 0);
    cr_assert_eq(bind(stale, (struct sockaddr *)&address, sizeof address), 0);
    close(stale);
    Client *daemon = START("--listen", address.sun_path);
    Editor *other = editor_new();
    cr_assert((editor->client = join_daemon()) && (other->client = join_daemon()));
    struct stat info;
    cr_expect(stat(address.sun_path, &info) == 0 && (info.st_mode & 0077) == 0);
    cr_expect(strstr(RUN(&editor->scratch, NULL, "lux-lsp", "--listen", "socket").err, "already in use"));

    const char *uri = editor_uri(editor, "a.lux");
    editor_initialize(editor, "{}");
    editor_initialize(other, "{}");
    editor_open(editor, uri, "1 .");
    editor_open(other, uri, "oops");
    cr_expect_str_eq(editor_codes(other, uri), "unknown-word");
    editor_notify(other, "exit", "null");
    editor_free(other);
    cr_expect_not_null(editor_at(editor, "textDocument/hover", uri, 0, 0));
    cr_expect_str_eq(editor_codes(editor, uri), "");

    kill(client_process(daemon), SIGTERM);
    cr_expect_eq(client_wait_for_exit(daemon), 0);
    cr_expect_neq(access(address.sun_path, F_OK), 0);
    client_free(daemon);
}

Test(process, a_daemon_outlasts_an_editor_that_stops_reading_and_one_that_is_killed) {
    Client *daemon = START("--listen", socket_address().sun_path), *stuck = editor->client = join_daemon();
    cr_assert_not_null(stuck);
    editor_initialize(editor, "{}");
    ask_for_much(3);
    Client *killed = join_daemon();
    client_send_bytes(killed, "Content-Length: 99\r\n\r\n{", 23);
    client_free(killed);

    editor->client = join_daemon();
    converse();
    client_free(stuck);
    kill(client_process(daemon), SIGINT);
    cr_expect_eq(client_wait_for_exit(daemon), 0);
    client_free(daemon);
}

Test(process, bad_options_name_their_cause) {
    Buffer long_name = {0};
    buffer_add_repeated(&long_name, 'x', 200);
    scratch_write(&editor->scratch, "notes", "precious");
    const char *const cases[][3] = {
        {"--listen", "notes", "already exists"}, {"--listen", long_name.data, "too long"},
        {"--pipe", "missing", "no such file"},   {"--log", "missing/log", "cannot write missing/log"},
        {"--socket", "0", "--socket"},           {"--stdio", "--pipe=x", "choose one"},
        {"--stdio", "main.lux", "luxc --check"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Outcome outcome = RUN(&editor->scratch, NULL, "lux-lsp", cases[i][0], cases[i][1]);
        cr_expect(outcome.status == 2 && !*outcome.out && strstr(outcome.err, cases[i][2]), "%s: %s",
                  cases[i][0], outcome.err);
    }
    cr_expect_str_eq(scratch_read(&editor->scratch, "notes").data, "precious");
    buffer_free(&long_name);
}

Test(process, a_closed_standard_descriptor_does_not_abort_either_server) {
    const char *const commands[] = {
        "lux-dap 2>&- </dev/null",
        "lux-dap <&- >&-",
        "lux-lsp --listen s <&- & until [ -S s ]; do sleep 0.01; done; kill $!; wait $!",
    };
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        const char *script = arena_printf(&editor->scratch.arena, "%s/%s", LUX_BIN_DIR, commands[i]);
        int status = RUN(&editor->scratch, NULL, "sh", "-c", script).status;
        cr_expect(status == 0 || status == 128 + SIGTERM, "%s: %d", commands[i], status);
    }
}

Test(process, shared_pipes_are_left_blocking) {
    int input[2], output[2];
    cr_assert(pipe(input) == 0 && pipe(output) == 0);
    close(input[1]);
    cr_expect_eq(exit_status(start_on(dup(input[0]), dup(output[1]))), 1);
    cr_expect_eq(fcntl(input[0], F_GETFL) & O_NONBLOCK, 0);
    cr_expect_eq(fcntl(output[1], F_GETFL) & O_NONBLOCK, 0);
}

Test(process, a_lack_of_memory_is_not_taken_for_bad_json) {
#if defined(LUX_SANITIZED) || !defined(__linux__)
    cr_skip_test("the sanitizers cannot start under a limit on memory, and macOS does not enforce one");
#endif
    static const char LIMITED[] = "ulimit -v 90000 && exec " LUX_BIN_DIR "/lux-lsp \"$@\"";
    cr_assert_eq(RUN(&editor->scratch, NULL, "sh", "-c", LIMITED, "sh", "--version").status, 0,
                 "the server cannot even start under the limit");
    enum { VALUES = 1500 * 1000 };
    Buffer message = {0};
    buffer_printf(&message, "Content-Length: %d\r\n\r\n[0", 2 * VALUES + 1);
    for (int i = 1; i < VALUES; i++) buffer_add_string(&message, ",0");
    buffer_add_char(&message, ']');
    Outcome outcome = RUN(&editor->scratch, message.data, "sh", "-c", LIMITED);
    buffer_free(&message);
    cr_expect_null(strstr(outcome.out, "not valid JSON"));
    cr_expect(strstr(outcome.err, "out of memory") || strstr(outcome.out, "no request"), "%s", outcome.err);
}
