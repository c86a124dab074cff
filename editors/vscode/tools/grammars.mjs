// Every TextMate grammar of the extension. They are written out when it is packaged, so none can go stale.

import { lux } from "./lux-grammar.mjs";

const re = String.raw;

/**
 * A grammar in which no token spans lines.
 * @param {string} language
 * @param {[scope: string, match: string][]} rules
 */
function lineGrammar(language, rules) {
  return {
    scopeName: `source.${language}`,
    patterns: rules.map(([scope, match]) => ({ name: `${scope}.${language}`, match })),
  };
}

const QUOTED = re`"(?:\\.|[^"\\])*"?|'(?:\\.|[^'])'`;

/** @type {(language: string) => ReturnType<typeof lineGrammar>} */
const assembly = (language) =>
  lineGrammar(language, [
    ["comment.line", ";.*"],
    ["string.quoted", QUOTED],
    ["entity.name.function", re`^\s*\.?\w+:`],
    ["keyword.other", re`(?:^|(?<=:))\s*\.?[A-Za-z][\w.]*+(?!:)`],
    ["constant.numeric", re`U?\$0x\h+|\b\d\w*`],
    ["variable.other", re`\.?\w+`],
  ]);

const neu = lineGrammar("neu", [
  ["comment.line", "//.*"],
  ["entity.name.function", re`\[\S*\]`],
  ["variable.other.constant", re`#?\\\S+`],
  ["keyword.other", re`^\s*(?!//)[^\s\[\\]\S*`],
  ["constant.numeric", re`#?\b\d\w*`],
]);

/** @type {(pattern: string) => string} */
const vmlToken = (pattern) => re`(?:${pattern})(?![^\s{}])`;

const vml = lineGrammar("vml", [
  ["comment.line", "//.*"],
  ["string.quoted", QUOTED],
  ["storage.type", vmlToken("method|let|memory|const")],
  ["keyword.control", vmlToken("include|if|while|return")],
  [
    "keyword.other",
    vmlToken(re`dup|drop|swap|rot|and|or|not|pow|root|copy|syscall|[@!](?:8|16|32|64)|\((?:int|float)\)`),
  ],
  ["keyword.operator", vmlToken("(?:d|str)?(?:[-+*/<>=]|!=)")],
  ["constant.numeric", vmlToken(re`-?\d[\d.eE+-]*`)],
  ["entity.name.function", re`[^\s{}]+`],
]);

const listing = lineGrammar("nux-listing", [
  ["comment.line", ";.*"],
  ["string.quoted", QUOTED],
  ["entity.name.function", re`^\S+:(?!\S)`],
  ["keyword.other", re`\b[A-Z]{2,}\d?\b`],
  ["constant.numeric", re`-?\b\d\w*`],
]);

const events = lineGrammar("lux-events", [
  ["comment.line", "#.*"],
  ["constant.numeric", re`-?\b\d+`],
  ["keyword.other", re`\b[A-Za-z]+`],
]);

const markdownFences = {
  scopeName: "markdown.lux",
  injectionSelector: "L:text.html.markdown -markup.fenced_code",
  patterns: [
    {
      name: "markup.fenced_code.block.markdown",
      begin: re`(?:^|\G)\s*(\x60{3,}|~{3,})\s*((?i:lux))(?:\s.*)?$`,
      beginCaptures: { 1: { name: "punctuation.definition.markdown" }, 2: { name: "fenced_code.block.language" } },
      end: re`(?:^|\G)\s*(\1)\s*$`,
      endCaptures: { 1: { name: "punctuation.definition.markdown" } },
      // `while`, unlike `end`, also closes a comment or a string that the block leaves open.
      patterns: [
        {
          begin: re`(?:^|\G)(?=.)`,
          while: re`(?:^|\G)(?!\s*(?:\x60{3,}|~{3,})\s*$)`,
          contentName: "meta.embedded.block.lux",
          patterns: [{ include: lux.scopeName }],
        },
      ],
    },
  ],
};

export const grammars = [
  lux,
  markdownFences,
  listing,
  events,
  neu,
  vml,
  ...["muxleq", "chaneque", "vml-asm"].map(assembly),
];
