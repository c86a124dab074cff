#include "base/cli.h"

#include <errno.h>
#include <inttypes.h>

#include "base/os/process.h"
#include "base/os/terminal.h"
#include "base/report.h"

Cli cli_start(const char *program, const char *help, int argc, char **argv) {
    process_survive_file_size_limit(); // so that a half-written file is cleaned up
    return (Cli){.program = program, .help = help, .rest = argc > 0 ? argv + 1 : argv};
}

bool cli_flag(const Cli *cli, const char *name) {
    return !cli->operands_only && strcmp(cli->argument, name) == 0;
}

bool cli_next(Cli *cli) {
    while (!cli->done && *cli->rest) {
        cli->argument = *cli->rest++;
        if (cli_flag(cli, "--")) {
            cli->operands_only = true;
        } else if (cli_flag(cli, "--help") || cli_flag(cli, "-h")) {
            fputs(cli->help, stdout);
            cli->done = true;
        } else if (cli_flag(cli, "--version")) {
            printf("%s %s\n", cli->program, LUX_VERSION);
            cli->done = true;
        } else {
            return true;
        }
    }
    return false;
}

bool cli_value(Cli *cli, const char *name, const char **value) {
    if (cli->operands_only || !text_starts_with(text_of(cli->argument), name)) return false;
    const char *joined = cli->argument + strlen(name);
    bool is_short = strlen(name) == 2;
    if (*joined && !is_short && *joined != '=') return false;
    if (*joined)
        *value = is_short ? joined : joined + 1;
    else if (*cli->rest)
        *value = *cli->rest++;
    else {
        *value = "";
        cli_usage_error(cli, "%s needs a value", name);
    }
    return true;
}

bool cli_number(Cli *cli, const char *name, uint64_t least, uint64_t most, uint64_t *value) {
    const char *digits;
    if (!cli_value(cli, name, &digits)) return false;
    if (cli->done) return true;
    char *end;
    errno = 0;
    uint64_t number = strtoull(digits, &end, 10);
    if (ascii_is_digit(*digits) && !*end && !errno && number >= least && number <= most)
        *value = number;
    else
        cli_usage_error(cli, "%s takes a whole number from %" PRIu64 " to %" PRIu64 ", not '%s'", name, least,
                        most, digits);
    return true;
}

bool cli_operand(Cli *cli) {
    if (cli->operands_only || cli->argument[0] != '-' || !cli->argument[1]) return true;
    cli_usage_error(cli, "unknown option '%s'", cli->argument);
    return false;
}

static void print_error(const char *program, const char *format, va_list arguments) {
    char *message = mem_vprintf(format, arguments);
    Buffer printable = {0};
    report_add_printable(&printable, text_of(message));
    fprintf(stderr, "%s: %s\n", program, buffer_string(&printable));
    buffer_free(&printable);
    free(message);
}

int cli_usage_error(Cli *cli, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_error(cli->program, format, arguments);
    va_end(arguments);
    fprintf(stderr, "Try '%s --help'.\n", cli->program);
    cli->done = true;
    return cli->status = EXIT_USAGE;
}

void cli_error(const char *program, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    print_error(program, format, arguments);
    va_end(arguments);
}

bool cli_wants_colour(FILE *stream) {
    const char *terminal = process_variable("TERM");
    return terminal_is_attached(stream) && !process_variable("NO_COLOR") &&
           !(terminal && strcmp(terminal, "dumb") == 0);
}

int cli_finish(const char *program, int status) {
    errno = 0;
    if (fflush(stdout) == 0 && !ferror(stdout)) return status;
    cli_error(program, "cannot write the output: %s", errno ? strerror(errno) : "a write failed");
    return EXIT_USAGE;
}
