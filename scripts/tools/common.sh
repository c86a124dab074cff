# shellcheck shell=bash
# Sourced by the scripts beside it, each of which prints the path of a tool and installs it first if it is missing.

scripts=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)

# install_once NAME FUNCTION: sets `folder`, and runs FUNCTION in it unless that has succeeded before.
install_once() {
  folder=${XDG_CACHE_HOME:-$HOME/.cache}/lux-tools/$1
  [[ ! -e $folder/installed ]] || return 0
  mkdir -p "$folder"
  (
    take_turns "$folder"
    [[ ! -e $folder/installed ]] || exit 0
    cd "$folder" || exit
    find . -mindepth 1 -delete
    "$2"
    touch "$folder/installed"
  ) >&2
}

# Tests that run side by side must not install at once. The lock, on any file or folder, lasts as long as the shell.
take_turns() {
  if command -v flock >/dev/null; then
    exec 9<"$1"
    flock 9
  fi
}

# Puts Node 20 first on PATH.
use_node() {
  local bin
  bin=$("$scripts/node") || exit
  PATH=$bin:$PATH
}
