// Any text as a script of edits (see edited_project.h), after which a project must be what a fresh one sees.
#include <stdio.h>

#include "base/utf8.h"
#include "tests/frontend/edited_project.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    char *script = mem_copy((const char *)data, utf8_valid_prefix((Text){(const char *)data, size}));
    char *difference = edited_project_run_script(script);
    if (difference) {
        fprintf(stderr, "%s\n", difference);
        abort();
    }
    free(script);
    return 0;
}
