#!/usr/bin/env bash
# `cmake --install`, to a folder that is then moved: the tools work, and the libraries keep their insides hidden.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"
need python3 pkg-config nm c++

quietly cmake --install "$1" --prefix "$work/first"
prefix="$work/moved here"
mv first "$prefix"
check_main_job "$prefix"
check_embedding "$prefix"

# SDL's dummy driver gives a window that needs no display.
if grep -q '^LUX_HAS_WINDOW:INTERNAL=ON' "$1/CMakeCache.txt"; then
    SDL_VIDEODRIVER=dummy quietly "$prefix/bin/luxc" --run --window --frames 2 "$root/examples/lander/main.lux"
fi

for name in nux nuxr lux; do
    library=$(find "$prefix" -name "lib$name.a")
    declared=$(sed -n "s/^[A-Z]*_API .*[ *]\(${name}_[a-z0-9_]*\)(.*/\1/p" "$prefix/include/$name.h" | sort)
    defined=$(nm -g "$library" | awk 'NF == 3 { sub(/^_/, "", $3); print $3 }' | sort)
    expect_equal "the global symbols of lib$name.a" "$defined" "$declared"
done

cat >host.cpp <<'END'
#include <nux.h>
#include <nux/opcodes.h>
int main() {
    const uint8_t image[] = {NUX_OP_RET};
    return nux_run(nux_new(image, 1, 0), NUX_UNLIMITED) != NUX_RETURN_STACK_UNDERFLOW;
}
END
quietly c++ -Wall -Werror -I"$prefix/include" host.cpp "$(find "$prefix" -name libnux.a)" -o host
./host || fail "the machine alone, from C++"

cat >host.cpp <<'END'
#include <nuxr.h>
#include <nuxr/opcodes.h>
int main() {
    const uint8_t image[] = {NUXR_OP_POPR};
    return nuxr_run(nuxr_new(image, 1, 0), NUXR_UNLIMITED) != NUXR_LOOP_STACK_UNDERFLOW;
}
END
quietly c++ -Wall -Werror -I"$prefix/include" host.cpp "$(find "$prefix" -name libnuxr.a)" -o host
./host || fail "NUXR alone, from C++"
