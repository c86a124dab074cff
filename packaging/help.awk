# Reads a program's --help, which is the first file, into:
#   usage[1..usage_count]   what follows the program's name in each form of the command
#   names[1..option_count]  the spellings of each option, with a space between them
#   value[], text[]         the name of its value, or "", and what it does

function add_option(line,    gap, count, words, i) {
    gap = match(line, /  +/)
    text[++option_count] = gap ? substr(line, gap + RLENGTH) : ""
    count = split(gap ? substr(line, 1, gap - 1) : line, words, /[ ,=]+/)
    for (i = 1; i <= count; i++) {
        if (words[i] !~ /^-/) value[option_count] = words[i]
        else names[option_count] = join(names[option_count], words[i])
    }
}

function join(left, right) {
    return left == "" ? right : left " " right
}

# Replaces each character that is a key of `table`. Unlike gsub, it treats backslashes alike in every awk.
function translate(string, table,    result, i, c) {
    for (i = 1; i <= length(string); i++) {
        c = substr(string, i, 1)
        result = result (c in table ? table[c] : c)
    }
    return result
}

FNR == NR {
    line = $0
    sub(/^(Usage:| *or:)? */, "", line)
    if (FNR == usage_count + 1 && index(line " ", program " ") == 1) {
        usage[++usage_count] = substr(line, length(program) + 2)
    } else if ($0 ~ /^ +-/ && !(in_option && $0 ~ /^        /)) {
        add_option(line)
        in_option = 1
    } else if (in_option && $0 ~ /^     /) {
        text[option_count] = join(text[option_count], line)
    } else {
        in_option = 0
    }
    next
}
