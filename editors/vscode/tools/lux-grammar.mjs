// LUX as a TextMate grammar. The rules of a dialect consume every token whole and in the lexer's order, so none
// needs to look behind itself. A test holds the result to the tree-sitter grammar.

import words from "../../../grammar/words.json" with { type: "json" };

/** @typedef {Record<string, unknown>} Rule */
/** @typedef {keyof typeof words} Dialect */

/** The scope for each of the tree-sitter grammar's highlights. */
export const SCOPES = {
  comment: "comment.block.lux",
  "comment.documentation": "comment.block.documentation.lux",
  constant: "variable.other.constant.lux",
  function: "entity.name.function.lux",
  "function.builtin": "keyword.other.builtin.lux",
  "function.call": "entity.name.function.call.lux",
  keyword: "keyword.control.lux",
  "keyword.conditional": "keyword.control.conditional.lux",
  "keyword.directive": "keyword.control.directive.lux",
  "keyword.function": "storage.type.function.lux",
  "keyword.import": "keyword.control.import.lux",
  "keyword.repeat": "keyword.control.loop.lux",
  "keyword.return": "keyword.control.flow.lux",
  "keyword.type": "storage.type.lux",
  module: "entity.name.namespace.lux",
  number: "constant.numeric.lux",
  operator: "keyword.operator.lux",
  property: "variable.other.property.lux",
  "punctuation.bracket": "punctuation.section.lux",
  "punctuation.delimiter": "punctuation.separator.lux",
  "punctuation.special": "punctuation.definition.lux",
  string: "string.quoted.double.lux",
  "string.escape": "constant.character.escape.lux",
  "string.special.path": "string.unquoted.lux",
  type: "entity.name.type.lux",
  "variable.parameter": "variable.parameter.lux",
};

/** @typedef {keyof typeof SCOPES} Highlight */

/** @type {Record<string, Highlight>} */
const BUILTIN_HIGHLIGHTS = {
  builtin: "function.builtin",
  operator: "operator",
  combinator: "keyword",
  conditional: "keyword.conditional",
  loop: "keyword.repeat",
  exit: "keyword.return",
};

const re = String.raw;
const ASCII_NAME = re`A-Za-z0-9_+\-*/%&|^!?<>.=:`;
const NAME_CHARACTER = {
  "300k": re`[${ASCII_NAME}[^\x00-\x7F\s\x{2018}-\x{201F}]]`,
  current: `[${ASCII_NAME}@]`,
};
const NUMBER = re`-?(?:0[xX]\h*|[0-9]+)`;

/** @type {(...highlights: Highlight[]) => Rule} */
const captures = (...highlights) =>
  Object.fromEntries(highlights.map((highlight, index) => [index + 1, { name: SCOPES[highlight] }]));

/** A rule whose groups get the highlights in order. @type {(match: string, ...highlights: Highlight[]) => Rule} */
const token = (match, ...highlights) => ({ match, captures: captures(...highlights) });

/** @type {(name: string) => Rule} */
const include = (name) => ({ include: `#${name}` });

/**
 * The patterns that depend on which characters make a name.
 * @param {Dialect} dialect
 */
function lexicon(dialect) {
  const character = NAME_CHARACTER[dialect];
  const start = `(?!-?[0-9]|//|@|[?!|]:)`;
  return {
    name: `(?:[?!|#]:|${start}${character}+)`,
    /** Three groups: the module, the `::` and the word. */
    qualified: `${start}(${character}+?)(::)(${character}+)`,
    /** @param {string[]} names */
    anyOf(names) {
      const escaped = names.map((name) => name.replace(/\W/g, "\\$&") + (name.endsWith(":") ? "" : `(?!${character})`));
      return `(?:${escaped.sort((a, b) => b.length - a.length).join("|")})`;
    },
  };
}

/**
 * `@name`, and the stack comment that may follow it.
 * @param {Dialect} dialect
 * @returns {Rule}
 */
function definitionHead(dialect) {
  const { name, qualified } = lexicon(dialect);
  // Only a free-standing `--` outside any inner group makes a comment an effect.
  const opensEffect = re`\((?=(?:[^()\[\]]|\([^()]*\)|\[[^\[\]]*\])*?(?<=[\s(])--(?![^\s)]))`;
  const lastLine = dialect === "current" ? "$" : re`^\s*$`;
  return {
    begin: re`(@)\s*(?:${qualified}|(${name}))?`,
    beginCaptures: captures("keyword.function", "module", "punctuation.delimiter", "function", "function"),
    end: re`(?<=\))|(?=\S)(?!${opensEffect})|${lastLine}`,
    patterns: [
      {
        name: SCOPES["comment.documentation"],
        begin: opensEffect,
        end: re`\)`,
        patterns: [{ match: re`--(?![^\s)])` }, include("effect-item")],
      },
    ],
  };
}

/**
 * What may stand in any body.
 * @param {Dialect} dialect
 * @returns {Rule[]}
 */
function code(dialect) {
  const { name, qualified, anyOf } = lexicon(dialect);
  /** @type {(keyword: string) => string} */
  const directive = (keyword) => `(${dialect === "300k" ? "(?i)" : ""}${anyOf([keyword])})`;
  /** @type {Record<string, string[]>} */
  const lists = words[dialect];
  return [
    include("comments"),
    {
      name: SCOPES.string,
      begin: dialect === "current" ? 'T?"' : '"',
      end: '"',
      patterns: [token(re`(\\(?:.|$))`, "string.escape")],
    },
    token(`(${NUMBER})`, "number"),
    token(re`([\[\]])`, "punctuation.bracket"),
    token("(;)", "keyword.function"),
    token(re`${directive("MODULE")}\s*(${name})?`, "keyword.import", "module"),
    token(
      re`${directive("IMPORT")}\s*(${name})?(?:\s+${directive("AS")}\s*(${name})?)?`,
      "keyword.import",
      "module",
      "keyword.import",
      "module",
    ),
    ...Object.entries(BUILTIN_HIGHLIGHTS).map(([kind, highlight]) =>
      token(`(?i)(${anyOf(lists[kind] ?? [])})`, highlight),
    ),
    token(qualified, "module", "punctuation.delimiter", "function.call"),
    token(`(${name})`, "function.call"),
  ];
}

/** @returns {Record<string, Rule>} */
function currentDialect() {
  const { name, qualified, anyOf } = lexicon("current");
  /** @type {(...names: string[]) => string} */
  const anyCase = (...names) => `(?i:${anyOf(names)})`;
  const startsDefinition = `^@${name}`;
  const remarks = {
    begin: `(${anyOf(["--"])})`,
    beginCaptures: captures("punctuation.delimiter"),
    end: re`(?=[};\]])`,
    patterns: [include("comments"), token(re`(${name}|${NUMBER}|[\[{@$])`, "variable.parameter")],
  };
  return {
    "current-code": {
      patterns: [
        token(re`(${anyOf(["INCLUDE"])})\s*((?!T")${name})?`, "keyword.import", "string.special.path"),
        token(`(${anyOf(["VERSION"])})`, "keyword.directive"),
        token(re`(${anyCase("GIRD")})\s*(${name})?`, "keyword", "variable.parameter"),
        token(`(${anyCase("UNGIRD")})`, "keyword"),
        token(
          re`(\$)\s*(?:${qualified}|(${name}))?`,
          "punctuation.special",
          "module",
          "punctuation.delimiter",
          "function.call",
          "function.call",
        ),
        {
          begin: re`(\{)`,
          beginCaptures: captures("punctuation.bracket"),
          end: re`(\})|(?=[;\]]|${startsDefinition})`,
          endCaptures: captures("punctuation.bracket"),
          patterns: [include("comments"), remarks, token(`(${name})`, "variable.parameter")],
        },
        ...code("current"),
      ],
    },
    current: {
      patterns: [
        {
          begin: "(?=@)",
          end: re`(;)|(?!\G)(?=${startsDefinition})`,
          endCaptures: captures("keyword.function"),
          patterns: [
            { ...definitionHead("current"), begin: re`\G${definitionHead("current").begin}` },
            token("(@)", "punctuation.special"),
            include("current-code"),
          ],
        },
        token(re`(${anyCase("RESERVE")})\s*(${name})?`, "keyword.type", "constant"),
        {
          begin: re`(${anyCase("FIELDS")})\s*(${name})?`,
          beginCaptures: captures("keyword.type", "type"),
          end: re`(?=[;@\[]|${anyOf(["MODULE", "IMPORT"])}|${anyCase("FIELDS", "RESERVE")})`,
          patterns: [include("comments"), token(`(${name})`, "property")],
        },
        include("current-code"),
      ],
    },
  };
}

/**
 * TextMate reads a line at a time, so it cannot weigh a whole file as the compiler does. It takes a file as 300K
 * up to the first line that shows a sign of the current dialect. Real files show one at the top.
 */
function startOfCurrentDialect() {
  const { name, anyOf } = lexicon("300k");
  const signs = [
    re`INCLUDE\s*"`,
    re`VERSION\s+[0-9]`,
    re`(?i:RESERVE)\s+${name}\s+[0-9]`,
    re`(?i:FIELDS)\s+${name}\s+${name}`,
    re`(?i:GIRD)\s+${name}`,
    `(?i:${anyOf(["LOADI", "STOREI", "FRAME!"])}|LOCAL@)`,
    'T"',
    re`\{\s*${name}[^;{}]*\}`,
  ];
  const codeBefore = re`(?:[^"(/]|/(?!/)|\([^()]*\)|"[^"\\]*")*?`;
  return re`^(?=${codeBefore}(?<![^\s\[])(?:${signs.join("|")}))`;
}

/** @type {(open: string, close: string) => Rule} */
const effectGroup = (open, close) => ({
  name: SCOPES["variable.parameter"],
  begin: open,
  end: close,
  patterns: [include("effect-item")],
});

export const lux = {
  scopeName: "source.lux",
  patterns: [
    token(re`\A(#!.*)`, "comment"),
    { begin: startOfCurrentDialect(), end: "(?!)", patterns: [include("current")] },
    definitionHead("300k"),
    ...code("300k"),
  ],
  repository: {
    comments: { patterns: [include("block-comment"), { name: "comment.line.double-slash.lux", match: "//.*" }] },
    "block-comment": { name: SCOPES.comment, begin: re`\(`, end: re`\)`, patterns: [include("block-comment")] },
    "effect-item": {
      patterns: [
        effectGroup(re`\(`, re`\)`),
        effectGroup(re`[\[{]`, re`[\]}]|(?=\))`),
        token(re`([^\s()\[\]{}]+)`, "variable.parameter"),
      ],
    },
    ...currentDialect(),
  },
};
