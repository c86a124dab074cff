#!/usr/bin/env bash
# The .tar.gz works wherever it is unpacked.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"
need cpack python3 pkg-config

quietly cpack --config "$1/CPackConfig.cmake" -G TGZ -B packages
mkdir unpacked
tar -xzf packages/lux-tools-*.tar.gz -C unpacked --strip-components=1
check_main_job "$work/unpacked"
check_embedding "$work/unpacked"
