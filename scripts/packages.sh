# shellcheck shell=bash
# Sourced by the set-up scripts. Installs the system packages of the named groups, saying which before it does:
#   need_packages build neovim

debian_packages() {
    case $1 in
    build) echo build-essential cmake pkg-config libuv1-dev libcjson-dev libtree-sitter-dev libedit-dev libpng-dev ;;
    window) echo libsdl2-dev ;;
    wasm) echo cmake make clang lld llvm wasi-libc libclang-rt-dev-wasm32 binaryen dpkg-dev curl ;;
    cross) echo cmake make file dpkg-dev curl ;;
    arm64) echo gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user ;;
    wine) echo wine wine64 ;;
    display) echo xvfb xdotool libx11-dev ;;
    tests) echo libcriterion-dev git clang file python3 python3-jsonschema groff-base zsh fish dpkg-dev ;;
    neovim) command -v nvim >/dev/null || echo neovim ;;
    node) command -v npm >/dev/null || echo nodejs npm ;;
    pip) python3 -m pip --version >/dev/null 2>&1 || echo python3-pip ;;
    cargo) command -v cargo >/dev/null || echo cargo ;;
    browser) echo chromium fonts-dejavu-core ripgrep python3 iproute2 ;;
    emacs) echo emacs-nox elpa-eglot ;;
    linters) echo clang-format clang-tidy lua-check shellcheck ;;
    fuzzing) echo clang libclang-rt-dev ;;
    coverage) echo gcovr ;;
    peers) echo gforth luajit lua5.4 ;;
    *) return 1 ;;
    esac
}

homebrew_packages() {
    case $1 in
    build) echo cmake pkgconf libuv cjson tree-sitter libpng ;;
    window) echo sdl2 ;;
    wasm) echo cmake llvm lld wasi-libc wasi-runtimes binaryen ;;
    display) ;;
    tests) echo criterion python fish groff ;;
    neovim) command -v nvim >/dev/null || echo neovim ;;
    node) command -v npm >/dev/null || echo node ;;
    pip) echo python ;;
    cargo) command -v cargo >/dev/null || echo rust ;;
    browser) echo ripgrep ;;
    emacs) echo emacs ;;
    linters) echo clang-format llvm luacheck shellcheck ;;
    fuzzing) echo llvm ;;
    coverage) echo gcovr ;;
    peers) echo gforth luajit lua ;;
    *) return 1 ;;
    esac
}

is_installed() {
    case $1 in
    debian) [ "$(dpkg-query -W -f '${db:Status-Status}' "$2" 2>/dev/null)" = installed ] ;;
    homebrew) brew list --versions "$2" >/dev/null ;;
    esac
}

install_with_apt() {
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update -qq &&
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
}

need_packages() {
    local system group names name missing=()
    if command -v apt-get >/dev/null; then
        system=debian
    elif command -v brew >/dev/null; then
        system=homebrew
    else
        echo "Neither apt-get nor brew is here, so nothing is installed. docs/install.md lists what is needed." >&2
        return 0
    fi
    for group in "$@"; do
        names=$("${system}_packages" "$group") || {
            echo "need_packages: no group named '$group'" >&2
            return 2
        }
        for name in $names; do
            is_installed "$system" "$name" || missing+=("$name")
        done
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing $system packages: ${missing[*]}" >&2
    if [ "$system" = debian ]; then install_with_apt "${missing[@]}" >&2; else brew install "${missing[@]}" >&2; fi
}
