#!/usr/bin/env bash
# Builds caller.c against an install, with the link line of release 0.1.0.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/../install/common.sh"
need pkg-config

quietly cmake --install "$1" --prefix "$work/prefix"
library=$(find prefix -name liblux.a)
read -r -a cjson <<<"$(pkg-config --libs libcjson)"
quietly cc -std=c99 -Wall -Wextra -Werror -Iprefix/include "$root/tests/released/caller.c" -L"${library%/*}" \
    -llux -lnux "${cjson[@]}" -o caller
expect_equal caller.c "$(./caller)" "PUSH 7, 1, 42
1 division by zero in half
no image unknown-word at 3
no image unsupported-dialect at 1"
