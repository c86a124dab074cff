#include "tests/generator/current/idioms.h"

#include "tests/support/random.h"

// In an idiom, `%` stands for a number that makes its names its own, `~` for any flag, and `^` for any
// statement. `\n=name` declares a cell, either as a RESERVE or as a constant. A comment between backticks is
// there or not, by chance.
typedef struct {
    const char *definitions, *statement;
} Idiom;

// clang-format off
static const Idiom IDIOMS[] = {
    // Uneven places that undo each other.
    {"", "~ DUP [ 1 SWAP ] ? [ DROP ] ?"},
    {"@pair% { f `--` } f [ 7 ] ? ^ f [ . ] ? ;", "~ pair%"},
    {"@nested% { f g `--` } f [ g [ 7 ] ? ] ? f g AND [ . ] ? ;", "~ ~ nested%"},
    {"@either% { f `-- n` } f [ 1 ] ? f 0 = [ 2 ] ? ;", "~ either% ."},
    {"\n=on%\n@save% on% LOADI [ 7 ] ? ;\n@restore% on% LOADI [ DROP ] ? ;", "~ on% STOREI save% ^ restore%"},
    {"@found% { f `--` } 0 { has } f [ 7 1 has! ] ? has [ . ] ? ;", "~ found%"},
    {"@?dup% DUP [ DUP ] ? ;", "~ ?dup% [ . ] ?"},
    {"@?dup% DUP [ DUP ] ? ;", "~ ?dup% [ 7 ] !: . ~ 2 + [ ?dup% ] [ DUP . DEC ] |:"},
    {"\n=h%\n@?dup% DUP [ DUP ] ? ;\n@fire% `( -- )` h% LOADI ?dup% [ CALL ] ? ;", "fire% [ 5 . ] h% STOREI fire%"},
    {"\n=ok%\n@try% DUP ok% STOREI [ 5 ] ? ;", "~ try% ok% LOADI [ . ] ?"},
    {"@pop% yes LOADI [ 5 ] ? ;\n@use% `( -- )` yes LOADI [ pop% . ] ? ;", "use%"},
    {"@maybe% [ 42 ] ? ;", "1 maybe% . 0 maybe%"},
    // Outcomes.
    {"@find% `( k -- 0 | x y 1 )` [ 4 5 1 ] [ 0 ] ?: ;", "~ find% [ . . ^ ] ?"},
    {"@find% `( k -- x 1 | 0 )` [ 4 1 ] [ 0 ] ?: ;", "~ find% 0 = [ ^ ] [ . ] ?:"},
    {"@find% `( k -- 0 | x 1 )` [ 4 1 ] [ 0 ] ?: ;\n@use% `( k -- )` find% { ok } ok [ . ] ? ;", "~ use%"},
    {"@inner% [ 4 1 ] [ 0 ] ?: ;\n@outer% [ inner% ] [ DROP 0 ] ?: ;", "~ ~ outer% [ . ] ?"},
    {"\n=left%\n@next% `( -- 0 | v 1 )` left% LOADI [ left% LOADI DUP 1 - left% STOREI 1 ] [ 0 ] ?: ;",
     "3 left% STOREI [ next% ] [ . ] |: 2 left% STOREI next% [ DUP ] [ DROP . next% ] |: DROP"},
    // Loops that pile up values, and those that take them.
    {"\n=n%\n@collect% [ n% LOADI 3 < ] [ 7 n% LOADI 1 + n% STOREI ] |: ;", "0 n% STOREI collect% [ . ] n% LOADI #:"},
    {"@digits% 0 SWAP [ DUP ] [ DUP 10 MOD 1 + SWAP 10 / ] |: DROP ;", "~ 120 + digits% [ DUP ] [ . ] |: DROP"},
    {"@zeros% [ 0 ] SWAP #: ;\n@sum% [ + ] SWAP #: ;", "3 zeros% 2 sum% ."},
    {"@each% { n q `--` } [ n ] [ q CALL n 1 - n! ] |: ;", "3 [ 1 ] each% + + . 0 2 [ 1 + ] each% ."},
    {"@leaves% `( depth -- )` -1 SWAP [ DUP 0 >= ] [ DUP [ DEC DUP ] [ . ] ?: ] |: DROP ;", "~ 1 + leaves%"},
    {"@search% { v `-- i` } 0 0 { i done } [ done 0 = ] [ i v = [ i 1 done! ] [ i INC i! ] ?: ] |: ;", "~ search% ."},
    // Addresses.
    {"RESERVE key% 8 ;\n@hash% 40503 * 15 AND ;", "key% hash% ."},
    {"RESERVE slot% 4 ;\nRESERVE item% 4 ;", "1 slot% STOREI item% slot% STOREI slot% LOADI 1 > ."},
    {"RESERVE buf% 16 ;", "buf% [ DUP buf% 16 + < ] [ 5 OVER STOREI 4 + ] |: buf% - ."},
    {"RESERVE buf% 16 ;", "buf% 16 + [ DUP buf% > ] [ 4 - DUP LOADI . ] |: DROP"},
    {"\n=c%\n@bump% { cell `--` } cell LOADI 1 + cell STOREI ;", "c% bump% ^ c% LOADI 2 * ."},
    {"\n=a%\n=b%\n=p%\n", "1 a% STOREI ~ [ a% ] [ b% ] ?: p% STOREI p% LOADI LOADI 9 < . p% LOADI a% = ."},
    {"\n=c%\n@none% `( f -- addr )` [ c% ] [ 0 ] ?: ;", "5 c% STOREI c% LOADI . ~ none% DUP 0 > [ LOADI . ] [ DROP ] ?:"},
    {"\n=c%\n@byte% { p `-- b` } p 4 / 4 * LOADI 3 p 4 MOD - 8 * SHR 255 AND ;", "258 c% STOREI c% LOADI . c% 3 + byte% ."},
    {"FIELDS N% v next ;\nRESERVE nodes% 16 ;\n@node% N%.SIZE * nodes% + ;",
     "1 node% 0 node% N%.next! 0 node% [ DUP ] [ DUP N%.v@ . N%.next@ ] |: DROP"},
    {"@LEN% 0 ;\n@DATA% 4 ;\nRESERVE s% 20 ;\n@end% { s `-- addr` } s DATA% + s LEN% + LOADI + ;",
     "8 s% LEN% + STOREI 1 s% DATA% + STOREI s% DATA% + [ DUP s% end% < ] [ DUP LOADI . 4 + ] |: DROP"},
    {"\n=c%\n@last% `( -- )` 0 { p } 2 [ DUP ] [ p c% = . p [ p LOADI . ] ? c% p! 1 - ] |: DROP ;", "3 c% STOREI last%"},
    {"", "~ NOT ~ AND [ ^ ] ?"},
    // Callbacks and frames.
    {"\n=h%\n@on%! `( q -- )` h% STOREI ;\n@fire% `( k -- )` h% LOADI DUP [ CALL ] [ DROP DROP ] ?: ;", "1 fire% [ . ] on%! 2 fire%"},
    {"\n=h%\n@get% h% LOADI CALL ;", "[ 1 2 ] h% STOREI get% + . [ 3 ] h% STOREI get% ."},
    {"\n=h%\n@ask% `( -- )` h% LOADI CALL [ . ] ? ;", "[ 7 1 ] h% STOREI ask% [ 0 ] h% STOREI ask%"},
    {"\n=h%\n@fire% `( -- )` h% LOADI CALL ;\n@show% { n `--` } [ n . ] h% STOREI fire% ;", "4 show%"},
    {"@under% `( a b -- b )` PUSHR . POPR ;", "1 2 under% ."},
    {"@hide% `( a -- )` PUSHR ;\n@back% `( -- a )` POPR ;", "1 hide% back% ."},
};

static const char *const FLAGS[] = {"yes LOADI", "no LOADI", "yes LOADI 0 =", "yes LOADI no LOADI >"};
static const char *const WRAPPERS[] = {"^ ^", "~ [ ^ ] ?", "~ [ ^ ] [ ^ ] ?:", "[ ^ ] 2 #:"};
// clang-format on

typedef struct {
    Random random;
    Buffer *definitions;
    uint32_t names, statements_left;
} IdiomWriter;

static void write_statement(IdiomWriter *writer, Buffer *out);

static const char *declare_cell(IdiomWriter *writer, const char *name, uint32_t number, Buffer *out) {
    int length = (int)strcspn(name, "%");
    if (random_below(&writer->random, 2))
        buffer_printf(out, "RESERVE %.*s%u 4 ;", length, name, number);
    else
        buffer_printf(out, "@%.*s%u %u ;", length, name, number, 0x800000 + 4 * writer->names++);
    return name + length;
}

static void expand(IdiomWriter *writer, const char *pattern, uint32_t number, Buffer *out) {
    for (const char *at = pattern; *at; at++) {
        if (*at == '%') {
            buffer_printf(out, "%u", number);
        } else if (*at == '~') {
            buffer_add_string(out, RANDOM_PICK(&writer->random, FLAGS));
        } else if (*at == '^') {
            write_statement(writer, out);
        } else if (*at == '=' && at > pattern && at[-1] == '\n') {
            at = declare_cell(writer, at + 1, number, out);
        } else if (*at == '`') {
            size_t length = strcspn(++at, "`");
            if (random_below(&writer->random, 2)) buffer_append(out, at, length);
            at += length;
        } else {
            buffer_add_char(out, *at);
        }
    }
}

// The definitions that `pattern` needs come first, since it is added only once it is whole.
static void define(IdiomWriter *writer, const char *pattern, uint32_t number) {
    Buffer text = {0};
    expand(writer, pattern, number, &text);
    buffer_printf(writer->definitions, "%s\n", buffer_string(&text));
    buffer_free(&text);
}

static void write_statement(IdiomWriter *writer, Buffer *out) {
    if (!writer->statements_left) {
        buffer_add_string(out, "46 EMIT");
        return;
    }
    writer->statements_left--;
    uint32_t number = writer->names++, choice = random_below(&writer->random, 4);
    if (choice == 0) {
        expand(writer, RANDOM_PICK(&writer->random, WRAPPERS), number, out);
    } else if (choice == 1) {
        define(writer, "@do% `( -- )` ^ ^ ;", number);
        expand(writer, "do%", number, out);
    } else {
        Idiom idiom = RANDOM_PICK(&writer->random, IDIOMS);
        define(writer, idiom.definitions, number);
        expand(writer, idiom.statement, number, out);
    }
}

void idioms_write(uint64_t seed, Buffer *program) {
    IdiomWriter writer = {
        .random = {seed}, .definitions = program, .statements_left = 1 + (uint32_t)(seed % 12)};
    buffer_add_string(program, "RESERVE yes 4 ;\nRESERVE no 4 ;\n");
    define(&writer,
           seed % 3 ? "@main `( -- )` 1 yes STOREI ^ ^ ;"
                    : "@main 1 yes STOREI [ 1 ] [ ^ ^ yes LOADI [ HALT ] ? ] |: ;",
           0);
    buffer_add_string(program, "main\n");
}
