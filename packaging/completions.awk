# Writes a program's completions for `shell`. Runs after help.awk.

# The words that an option takes, if its value is named "a|b|c" or its text starts "a, b or c".
function choices(option) {
    if (value[option] ~ /\|/) return replace(value[option], "[|]", " ")
    if (!match(text[option], /^[a-z]+(, [a-z]+)+ or [a-z]+/)) return ""
    return replace(substr(text[option], 1, RLENGTH), ",| or", "")
}

# What an option's value is: "files", "folders", "words", "other", or "" for none.
function value_kind(option,    name) {
    name = value[option]
    if (name == "") return ""
    if (name ~ /^(FILE|PATH|OUT|IMAGE)$/) return "files"
    if (name ~ /^(DIR|FOLDER)$/) return "folders"
    return choices(option) == "" ? "other" : "words"
}

function replace(string, pattern, replacement) {
    gsub(pattern, replacement, string)
    return string
}

# The bash of macOS is 3.2, which has neither mapfile nor ${name,,}.
function offer_in_bash(choice) {
    return "while IFS= read -r offer; do COMPREPLY+=(\"$offer\"); done < <(compgen " choice " -- \"$word\")"
}

function in_either_case(pattern,    result, i, c) {
    for (i = 1; i <= length(pattern); i++) {
        c = substr(pattern, i, 1)
        result = result (c ~ /[a-z]/ ? "[" c toupper(c) "]" : c)
    }
    return result
}

function write_bash(    function_name, offers, kind, all, i) {
    offers["files"] = offer_in_bash("-f")
    offers["folders"] = offer_in_bash("-d")
    function_name = "_" replace(program, "-", "_")
    print function_name "() {"
    print "    local word=$2 offer"
    print "    COMPREPLY=()"
    print "    case $3 in"
    for (i = 1; i <= option_count; i++) {
        all = join(all, names[i])
        kind = value_kind(i)
        offers["words"] = offer_in_bash("-W '" choices(i) "'")
        if (kind != "") printf "    %s) %s return ;;\n", replace(names[i], " ", "|"), (kind in offers ? offers[kind] ";" : "")
    }
    print "    esac"
    if (extensions != "") {
        print "    if [[ $word != -* ]]; then"
        print "        while IFS= read -r offer; do"
        print "            if [[ -d $offer || $offer =~ \\.(" in_either_case(replace(extensions, " ", "|")) ")$ ]]; then COMPREPLY+=(\"$offer\"); fi"
        print "        done < <(compgen -f -- \"$word\")"
        print "        return"
        print "    fi"
    }
    print "    " offer_in_bash("-W '" all "'")
    print "}"
    print "complete -o filenames -F " function_name " " program
}

function write_zsh(    escapes, offers, kind, count, spellings, i, j) {
    escapes["'"] = "'\\''"
    escapes["\\"] = "\\\\"
    escapes["["] = "\\["
    escapes["]"] = "\\]"
    offers["files"] = "_files"
    offers["folders"] = "_files -/"
    offers["other"] = " "
    print "#compdef " program
    printf "_arguments -S"
    for (i = 1; i <= option_count; i++) {
        kind = value_kind(i)
        offers["words"] = "(" choices(i) ")"
        count = split(names[i], spellings, " ")
        for (j = 1; j <= count; j++)
            printf " \\\n  '*%s[%s]%s'", spellings[j], translate(text[i], escapes),
                   (kind == "" ? "" : ":" value[i] ":" offers[kind])
    }
    if (extensions != "") printf " \\\n  '*:file:_files -g \"*.(#i)(%s)(-.)\"'", replace(extensions, " ", "|")
    print ""
}

function write_fish(    escapes, offers, count, words, i, j) {
    escapes["'"] = "\\'"
    escapes["\\"] = "\\\\"
    offers["files"] = " -rF"
    offers["folders"] = " -xa '(__fish_complete_directories)'"
    offers["other"] = " -x"
    print "complete -c " program " -f"
    count = split(extensions, words, " ")
    for (i = 1; i <= count; i++) print "complete -c " program " -ka '(__fish_complete_suffix ." words[i] ")'"
    for (i = 1; i <= option_count; i++) {
        offers["words"] = " -xa '" choices(i) "'"
        printf "complete -c %s", program
        count = split(names[i], words, " ")
        for (j = 1; j <= count; j++)
            printf " %s %s", (words[j] ~ /^--/ ? "-l" : words[j] ~ /^-.$/ ? "-s" : "-o"), replace(words[j], "^--?", "")
        printf "%s -d '%s'\n", offers[value_kind(i)], translate(text[i], escapes)
    }
}

END {
    if (shell == "bash") write_bash()
    if (shell == "zsh") write_zsh()
    if (shell == "fish") write_fish()
}
