// cli.h: what every command shares: exit statuses, options, colour and the last flush.
#pragma once

#include <stdio.h>

#include "base/memory.h"
#include "base/text.h"

enum { EXIT_OK = 0, EXIT_PROGRAM_ERROR = 1, EXIT_USAGE = 2 };

// Walks the arguments, options and operands in any order:
//
//     Cli cli = cli_start("luxfmt", HELP, argc, argv);
//     while (cli_next(&cli)) {
//         if (cli_flag(&cli, "--check")) check = true;
//         else if (cli_operand(&cli)) vec_push(&paths, cli.argument);
//     }
//     if (cli.done) return cli_finish(cli.program, cli.status);
typedef struct {
    const char *program, *help;
    char **rest;
    const char *argument;
    bool operands_only; // after "--"
    bool done;          // after --help, --version or a usage error: exit with `status`
    int status;
} Cli;

Cli cli_start(const char *program, const char *help, int argc, char **argv);
// Moves to the next argument, answering -h, --help and --version itself. False at the end, or once done.
bool cli_next(Cli *cli);
bool cli_flag(const Cli *cli, const char *name);
// Matches `--name VALUE` and `--name=VALUE`, or `-n VALUE` and `-nVALUE`. A missing value is a usage error.
bool cli_value(Cli *cli, const char *name, const char **value);
// The same for a decimal number from `least` to `most`.
bool cli_number(Cli *cli, const char *name, uint64_t least, uint64_t most, uint64_t *value);
// Ask this last: an argument that looks like an option is reported as unknown.
bool cli_operand(Cli *cli);
// Prints the message and a pointer to --help, marks `cli` as done, and returns EXIT_USAGE.
int cli_usage_error(Cli *cli, const char *format, ...) PRINTF_LIKE(2);

// Prints "program: message" on standard error.
void cli_error(const char *program, const char *format, ...) PRINTF_LIKE(2);
// True on a terminal, unless NO_COLOR is set or the terminal is dumb.
bool cli_wants_colour(FILE *stream);
// Flushes standard output, and returns `status`, or EXIT_USAGE with a message if output was lost.
int cli_finish(const char *program, int status);
