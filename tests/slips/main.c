// plant-slips: prints the share of planted mistakes that the checker notices in a folder of LUX.
#include "base/cli.h"
#include "tests/slips/slips.h"

#define PROGRAM "plant-slips"

static const char HELP[] =
    "Usage: " PROGRAM " [--missed] FOLDER\n\n"
    "Makes one small mistake at a time in the .lux files below FOLDER, in memory only, and\n"
    "prints the share that gets an error or a warning.\n\n"
    "  --missed  Also list the mistakes that get none, or get one only in another definition\n";

static const char *const KIND_NAMES[SLIP_KIND_COUNT] = {"a lost word", "a lost number", "`?` for `?:`",
                                                        "a lost LOADI", "STOREI's operands swapped"};

static void print_share(const char *title, const SlipList *slips, SlipKind first, SlipKind last) {
    uint32_t planted = 0, noticed = 0, in_place = 0;
    VEC_EACH (slip, slips) {
        if (slip->kind < first || slip->kind > last) continue;
        planted++;
        noticed += slip->outcome != SLIP_MISSED;
        in_place += slip->outcome == SLIP_NOTICED_IN_PLACE;
    }
    printf("%-28s%6u planted", title, planted);
    if (planted) printf(", %5.1f%% noticed", 100.0 * noticed / planted);
    if (noticed) printf(", %5.1f%% of those in the definition that was changed", 100.0 * in_place / noticed);
    putchar('\n');
}

static void print_missed(const char *path, const LineIndex *lines, const Slip *slip) {
    Position place = line_index_position(lines, slip->span.start, COLUMN_CODE_POINTS);
    printf("%s:%u:%u: %s %s: %.*s\n", path, place.line + 1, place.column + 1,
           slip->outcome == SLIP_MISSED ? "missed" : "elsewhere", KIND_NAMES[slip->kind],
           TEXT_ARG(text_slice(lines->text, slip->span)));
}

static int plant_in_folder(const char *folder, bool lists_missed) {
    StringList paths = {0};
    folder_find(folder, ".lux", &paths);
    Project *project = project_new(&LOADER_DISK, &(ProjectSettings){.roots = (const char *[]){folder, NULL}});
    // A library is checked within a program that includes it, so all the files must be known first.
    VEC_EACH (path, &paths) project_syntax(project, *path, NULL);
    SlipList slips = {0};
    int status = paths.count ? EXIT_OK : EXIT_USAGE;
    if (!paths.count) cli_error(PROGRAM, "no .lux file is below %s", folder);
    VEC_EACH (path, &paths) {
        uint32_t first = slips.count;
        if (!slips_plant(project, *path, &slips)) {
            cli_error(PROGRAM, "cannot read %s", *path);
            status = EXIT_USAGE;
        }
        for (uint32_t i = first; lists_missed && i < slips.count; i++)
            if (slips.items[i].outcome != SLIP_NOTICED_IN_PLACE)
                print_missed(*path, project_lines(project, *path), &slips.items[i]);
    }
    if (paths.count) {
        for (SlipKind kind = 0; kind < SLIP_KIND_COUNT; kind++)
            print_share(KIND_NAMES[kind], &slips, kind, kind);
        print_share("All slips of depth", &slips, SLIP_LOST_WORD, SLIP_IF_FOR_IF_ELSE);
        print_share("All slips of address", &slips, SLIP_LOST_LOAD, SLIP_SWAPPED_STORE);
    }
    vec_free(&slips);
    project_free(project);
    string_list_free(&paths);
    return status;
}

int main(int argc, char **argv) {
    Cli cli = cli_start(PROGRAM, HELP, argc, argv);
    const char *folder = NULL;
    bool lists_missed = false;
    while (cli_next(&cli)) {
        if (cli_flag(&cli, "--missed"))
            lists_missed = true;
        else if (!cli_operand(&cli))
            break;
        else if (folder)
            cli_usage_error(&cli, "give only one folder");
        else
            folder = cli.argument;
    }
    if (!cli.done && !folder) cli_usage_error(&cli, "give a folder");
    return cli_finish(PROGRAM, cli.done || !folder ? cli.status : plant_in_folder(folder, lists_missed));
}
