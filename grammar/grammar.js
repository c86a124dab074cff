/**
 * @file The tree-sitter grammar of LUX, for both of its dialects.
 *
 * The dialects split text differently, so every token comes from src/scanner.c, which first works out
 * the file's dialect. The rules here give the shape that the two share.
 *
 * Any text parses. What is absent becomes an empty (missing) node and what is out of place becomes
 * (unexpected), at the point where the compiler reports it, so a mistake never spreads to the next
 * definition as it can under tree-sitter's own error recovery.
 */

/// <reference types="tree-sitter-cli/dsl" />
// @ts-check

export default grammar({
  name: "lux",

  // In the order of `Token` in src/tokens.h.
  externals: ($) => [
    $._dialect,
    $._shebang,
    $._dropped,
    $._implied_end,
    $.missing,
    $.unexpected,
    $.comment,
    $.line_comment,
    $.unclosed_comment,

    "@",
    "$",
    ";",
    "[",
    "]",
    "{",
    "}",
    "(",
    ")",
    "--",
    "::",
    $._ignored_at,
    $._ignored_semicolon,

    $._string_start,
    $.string_content,
    $.escape_sequence,
    $._string_end,
    $._effect_item,
    $._remark,

    $.number,
    $.word,
    $._qualifier,
    $._member,

    $.builtin,
    $.operator,
    $.combinator,
    $.conditional,
    $.loop,
    $.exit,

    "MODULE",
    "IMPORT",
    "AS",
    "INCLUDE",
    "VERSION",
    "RESERVE",
    "FIELDS",
    "GIRD",
    "UNGIRD",
  ],

  extras: ($) => [$._dropped, $.comment, $.line_comment, $.unclosed_comment],

  rules: {
    source_file: ($) =>
      seq(
        choice($._dialect, alias($._shebang, $.line_comment)),
        repeat(choice($.definition, $.reserve, $.fields, $._code)),
      ),

    definition: ($) =>
      seq(
        "@",
        required($, "name", $._name),
        // Only the first comment after the name can declare the effect.
        optional(choice(field("effect", $.stack_effect), $.comment, $.line_comment)),
        optional(field("body", $.body)),
        choice(";", $._implied_end, $.missing),
      ),

    stack_effect: ($) =>
      seq(
        "(",
        repeat(alias($._effect_item, $.input)),
        "--",
        repeat(choice(alias($._effect_item, $.output), "--")),
        ")",
      ),

    body: ($) => repeat1($._code),

    _code: ($) =>
      choice(
        $.number,
        $.string,
        $.quotation,
        $._name,
        $.builtin,
        $.operator,
        $.combinator,
        $.conditional,
        $.loop,
        $.exit,
        $.module,
        $.import,
        $.unexpected,
        // The current dialect alone has the rest.
        $.include,
        $.version,
        $.address,
        $.locals,
        $.gird,
        $.ungird,
        $.ignored_at,
        alias($._ignored_semicolon, ";"),
      ),

    quotation: ($) => seq("[", optional(field("body", $.body)), choice("]", $.missing)),

    string: ($) =>
      seq(
        alias($._string_start, '"'),
        repeat(choice($.string_content, $.escape_sequence)),
        choice(alias($._string_end, '"'), $._implied_end, $.missing),
      ),

    _name: ($) => choice($.word, $.qualified_name),

    qualified_name: ($) =>
      seq(field("module", alias($._qualifier, $.module_name)), "::", field("word", alias($._member, $.word))),

    module: ($) => seq("MODULE", required($, "name", alias($.word, $.module_name))),

    import: ($) =>
      seq(
        "IMPORT",
        required($, "module", alias($.word, $.module_name)),
        optional(seq("AS", required($, "alias", alias($.word, $.alias)))),
      ),

    include: ($) => seq("INCLUDE", required($, "path", choice($.string, alias($.word, $.path)))),

    version: ($) => seq("VERSION", required($, "number", $.number)),

    reserve: ($) =>
      seq("RESERVE", required($, "name", $.word), required($, "size", $.number), choice(";", $._implied_end)),

    fields: ($) =>
      seq(
        "FIELDS",
        required($, "name", alias($.word, $.record_name)),
        required($, "field", alias($.word, $.field_name)),
        repeat(field("field", alias($.word, $.field_name))),
        choice(";", $._implied_end),
      ),

    address: ($) => seq("$", required($, "name", $._name)),

    locals: ($) =>
      seq(
        "{",
        choice(repeat1(choice(alias($.word, $.local), $.unexpected)), $.missing),
        optional(seq("--", repeat(choice(alias($._remark, $.output), $.string)))),
        choice("}", $.missing),
      ),

    gird: ($) => seq("GIRD", required($, "name", alias($.word, $.local))),

    ungird: (_) => "UNGIRD",

    // The current dialect skips an `@` inside a body, and calls the name after it.
    ignored_at: ($) => seq($._ignored_at, "@"),
  },
});

/**
 * A part that must be there, or the (missing) node that takes its place.
 *
 * @param {GrammarSymbols<string>} $
 * @param {string} name
 * @param {RuleOrLiteral} rule
 */
function required($, name, rule) {
  return choice(field(name, rule), $.missing);
}
