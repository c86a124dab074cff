#include "vm/cli/options.h"

#include "vm/include/nux.h"
#include "vm/machine/events.h"

bool run_options_read(Cli *cli, RunOptions *options) {
    if (cli_flag(cli, "--stack")) return options->shows_stack = true;
    if (cli_flag(cli, "--window") || cli_flag(cli, "--no-window")) {
        options->asks_for_window = cli_flag(cli, "--window");
        options->refuses_window = !options->asks_for_window;
        return true;
    }
    return cli_number(cli, "--max-steps", 0, UINT64_MAX, &options->max_steps) ||
           cli_number(cli, "--stack-size", 1, NUX_MAX_STACK_SIZE, &options->stack_size) ||
           cli_value(cli, "--allow-files", &options->allowed_folder) ||
           cli_number(cli, "--frames", 1, MAX_FRAME, &options->frames) ||
           cli_number(cli, "--width", SCREEN_LEAST_SIDE, SCREEN_MOST_SIDE, &options->width) ||
           cli_number(cli, "--height", SCREEN_LEAST_SIDE, SCREEN_MOST_SIDE, &options->height) ||
           cli_value(cli, "--events", &options->events) || cli_value(cli, "--record", &options->record) ||
           cli_value(cli, "--screenshot", &options->screenshot);
}

const char *run_options_for_screen(const RunOptions *options) {
    if (options->frames) return "--frames";
    if (options->events) return "--events";
    if (options->screenshot) return "--screenshot";
    if (options->record) return "--record";
    if (options->asks_for_window) return "--window";
    return options->width ? "--width" : options->height ? "--height" : NULL;
}
