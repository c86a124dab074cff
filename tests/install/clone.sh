#!/usr/bin/env bash
# A clone of the latest commit builds without warnings, SDL or test libraries, installs, and works once it is gone.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"
need git "$1" python3 pkg-config
[ -e "$root/.git" ] || skip "this is not a git checkout"

# Stands in for a machine without Criterion and SDL, which the build finds only through pkg-config.
cat >pkg-config <<'END'
#!/bin/sh
case "$*" in *criterion* | *sdl2*) exit 1 ;; esac
exec pkg-config "$@"
END
chmod +x pkg-config

quietly git clone --depth 1 "file://$root" source
quietly cmake -S source -B source/build -DCMAKE_C_COMPILER="$1" -DLUX_WERROR=ON \
    -DPKG_CONFIG_EXECUTABLE="$work/pkg-config"
# This is all the building that editors/try does.
quietly source/editors/build
expect_equal "files that the build left in the source" "$(git -C source status --porcelain)" ""
quietly cmake --install source/build --prefix "$work/prefix"
rm -rf source
check_main_job "$work/prefix"
check_embedding "$work/prefix"

lander=$root/examples/lander
note=$("$work/prefix/bin/luxc" --run --events "$lander/main.events" "$lander/main.lux" 2>&1)
expect_within "a game without SDL" "$note" "there is no window: the LUX tools were built without SDL2; --frames N"
expect_within "a game without SDL" "$note" "Landed with"
