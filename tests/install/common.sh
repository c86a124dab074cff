# shellcheck shell=bash
# Sourced by the install tests. Moves to a temporary folder outside the checkout, and checks installs from there.
set -euo pipefail

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
unset LUX_BIN_DIR LUX_LOG_DIR DESTDIR

fail() {
    echo "FAILED: $*" >&2
    exit 1
}

skip() {
    [ "${CI:-}" != true ] || fail "$*"
    echo "Skipped: $*"
    exit 77
}

need() {
    local tool
    for tool in "$@"; do command -v "$tool" >/dev/null || skip "$tool is not installed"; done
}

# Shows a command's output only if it fails.
quietly() {
    "$@" >"$work/log" 2>&1 || fail "$* $(cat "$work/log")"
}

expect_equal() {
    [ "$2" = "$3" ] || fail "$1: expected '$3' but got '$2'"
}

expect_within() {
    [[ $2 == *"$3"* ]] || fail "$1: expected '$3' in '$2'"
}

# From source to a running program and a live editor, with a module beside the program and a bundled one.
check_main_job() {
    local bin=$1/bin
    mkdir -p "my project"
    echo 'MODULE GEO @area * ;' >"my project/geo.lux"
    printf 'IMPORT GEO AS G\nIMPORT MATH\n6 7 G::area 30 MATH::gcd .\n' >"my project/main.lux"
    quietly "$bin/luxc" "my project/main.lux"
    expect_equal nux "$("$bin/nux" "my project/main.bin")" 6
    expect_equal "luxc --run" "$("$bin/luxc" --run "my project/main.lux")" 6
    ln -sf "$bin/luxc" linked-luxc
    expect_equal "luxc through a link" "$(./linked-luxc --run "my project/main.lux")" 6
    expect_within luxrepl "$(printf 'IMPORT MATH\n-5 MATH::abs\n' | HOME=$work "$bin/luxrepl")" "Stack: [5]"
    expect_equal luxfmt "$(echo '@twice 2   * ;' | "$bin/luxfmt" -)" '@twice 2 * ;'
    quietly "$bin/lux-highlight" --check "my project/main.lux"
    quietly python3 "$root/tests/install/editor.py" "$1" "$work/my project/main.lux"
}

check_embedding() {
    local prefix=$1 expected=$'42\n12 squared is 144' totals=$'total 6\ntotal 11\ntotal 15' flags pc
    pc=$(find "$prefix" -name lux.pc)
    local -x PKG_CONFIG_PATH=${pc%/*}
    rm -rf embedding
    cp -R "$root/examples/embedding" embedding

    # shellcheck disable=SC2162 # pkg-config escapes spaces with backslashes
    read -a flags <<<"$(pkg-config --cflags --libs lux)"
    quietly cc -std=c99 -Wall -Wextra -Wpedantic -Werror embedding/embed.c "${flags[@]}" -o embed
    expect_equal "with pkg-config" "$(./embed)" "$expected"
    # shellcheck disable=SC2162
    read -a flags <<<"$(pkg-config --cflags --libs lux nuxr)"
    quietly cc -std=c99 -Wall -Wextra -Wpedantic -Werror embedding/embed_nuxr.c "${flags[@]}" -o embed-nuxr
    expect_equal "NUXR with pkg-config" "$(./embed-nuxr)" "$totals"

    quietly cmake -S embedding -B embedding/build -DCMAKE_PREFIX_PATH="$prefix"
    quietly cmake --build embedding/build
    expect_equal "with CMake" "$(embedding/build/embed)" "$expected"
    expect_equal "NUXR with CMake" "$(embedding/build/embed-nuxr)" "$totals"
}
