#!/usr/bin/env bash
# Every installed program has a clean manual page, and completions, with every option that its --help lists.
# shellcheck source=tests/install/common.sh
. "$(dirname "$0")/common.sh"
need groff zsh fish

quietly cmake --install "$1" --prefix "$work/prefix"
share=$work/prefix/share
mkdir files files/lib
cd files
touch main.lux main.bin notes.txt OLD.LUX

# Each takes a program, the word before the cursor's and the cursor's, and prints what the shell offers.
complete_in_bash() {
    # shellcheck disable=SC2016 # for the inner shell
    bash -c '. "$0" && "_${1//-/_}" "$1" "$3" "$2" && printf "%s\n" "${COMPREPLY[@]}"' \
        "$share/bash-completion/completions/$1" "$@"
}

complete_in_fish() {
    # shellcheck disable=SC2016 # for fish
    HOME=$work PATH=$work/prefix/bin:$PATH fish --no-config -c 'source $argv[1]; complete -C "$argv[2..]"' -- \
        "$share/fish/vendor_completions.d/$1.fish" "$@" | cut -f1
}

complete_in_zsh() {
    zsh -f "$root/tests/install/complete.zsh" "$share/zsh/site-functions" "$*"
}

for path in "$work"/prefix/bin/*; do
    program=${path##*/}
    # The options that start a line, or follow one that does.
    options=$("$path" --help | sed -nE 's/^ {1,7}(-([^ ]| [^ ])*).*/\1/p' | tr -s ' ,=' '\n' | grep '^-')
    page=$share/man/man1/$program.1
    expect_equal "warnings on $program.1" "$(groff -man -ww -z "$page" 2>&1)" ""
    manual=$(groff -man -Tascii -P-cbou "$page")
    expect_within "$program.1" "$manual" $'SYNOPSIS\n       '"$program"
    for option in $options; do
        grep -qE -- "^ {7}(-[^ ]*( [A-Z]+)?, )*$option([ ,]|\$)" <<<"$manual" || fail "$program.1 lacks $option"
    done
    for shell in bash fish zsh; do
        offered=$("complete_in_$shell" "$program" "" -)
        for option in $options; do
            grep -qx -- "$option" <<<"$offered" || fail "$shell does not complete $program $option: $offered"
        done
    done
done

expect_equal "bash: luxc" "$(complete_in_bash luxc -g "" | LC_ALL=C sort | xargs)" "OLD.LUX lib main.lux"
expect_equal "what the bash of macOS lacks" "$("$root/scripts/old-bash" "$share"/bash-completion/completions/*)" ""
for shell in bash fish zsh; do
    expect_within "$shell: luxc" "$("complete_in_$shell" luxc -g m)" main.lux
    expect_within "$shell: nux" "$("complete_in_$shell" nux --stack m)" main.bin
    expect_within "$shell: luxc --dialect" "$("complete_in_$shell" luxc --dialect c)" current
    expect_within "$shell: nux --machine" "$("complete_in_$shell" nux --machine m)" muxleq
    expect_equal "$shell: luxc -I" "$("complete_in_$shell" luxc -I "" | tr -d / | sort -u)" lib
done
