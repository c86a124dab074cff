# Copies a manual page, which is the second file, and fills in @SYNOPSIS@ and @OPTIONS@. Runs after help.awk.

BEGIN {
    roff["\\"] = "\\e"
    roff["-"] = "\\-"
}

FNR == 1 {
    printf ".TH %s 1 \"\" \"LUX tools %s\" \"User Commands\"\n", toupper(program), version
}

$0 == "@SYNOPSIS@" {
    for (i = 1; i <= usage_count; i++) {
        sub(/  .*/, "", usage[i])
        printf "%s\\fB%s\\fR %s\n", (i > 1 ? ".br\n" : ""), translate(program, roff), translate(usage[i], roff)
    }
    next
}

$0 == "@OPTIONS@" {
    for (i = 1; i <= option_count; i++) {
        spellings = translate(names[i], roff)
        gsub(/ /, ", ", spellings)
        printf ".TP\n\\fB%s\\fR%s\n", spellings, (value[i] == "" ? "" : " \\fI" value[i] "\\fR")
        print "\\&" translate(toupper(substr(text[i], 1, 1)) substr(text[i], 2), roff)
    }
    next
}

{ print }
