#!/usr/bin/env bash
# The .deb names what it needs, installs, works, and leaves nothing behind. dpkg is given a root of its own.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"
need cpack dpkg dpkg-deb dpkg-shlibdeps file python3 pkg-config

quietly cpack --config "$1/CPackConfig.cmake" -G DEB -B packages
depends=$(dpkg-deb --field packages/lux-tools_*.deb Depends)
for library in libc6 libuv1 libcjson1 libedit2 libpng16 libtree-sitter; do expect_within Depends "$depends" $library; done

mkdir -p system/var/lib/dpkg/{info,updates}
touch system/var/lib/dpkg/status
# CPack's scripts call ldconfig, which would rewrite this machine's cache.
mkdir stand-ins
printf '#!/bin/sh\n' >stand-ins/ldconfig
chmod +x stand-ins/ldconfig
# The libraries that it depends on are this machine's, and so unknown in that root.
private_dpkg() {
    PATH=$work/stand-ins:$PATH:/usr/sbin:/sbin quietly dpkg --root="$work/system" --log="$work/dpkg.log" \
        --force-not-root,script-chrootless,depends,unsafe-io "$@"
}
private_dpkg --install packages/lux-tools_*.deb
[ -f system/usr/share/zsh/vendor-completions/_luxc ] || fail "zsh's completions are not where Debian looks"
check_main_job "$work/system/usr"
check_embedding "$work/system/usr"

private_dpkg --purge lux-tools
expect_equal "files left after removal" "$(find system -type f ! -path 'system/var/*')" ""
