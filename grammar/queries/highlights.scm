; General patterns come first: where two match one node, the later wins.
; No pattern needs a predicate, so every tree-sitter client colours alike.

[(comment) (line_comment) (unclosed_comment)] @comment

(number) @number
(string) @string
(escape_sequence) @string.escape

(word) @function.call
(builtin) @function.builtin
(operator) @operator
(combinator) @keyword
(conditional) @keyword.conditional
(loop) @keyword.repeat
(exit) @keyword.return

["[" "]" "{" "}"] @punctuation.bracket
["::" ";" "--"] @punctuation.delimiter
["$" "@"] @punctuation.special

; Definitions

(definition ["@" ";"] @keyword.function)
(definition name: (word) @function)
(definition name: (qualified_name word: (word) @function))

(stack_effect ["(" "--" ")"] @comment.documentation)
[(input) (output)] @variable.parameter

; Modules

["MODULE" "IMPORT" "AS" "INCLUDE"] @keyword.import
[(module_name) (alias)] @module
(path) @string.special.path

; The current dialect's data and locals

"VERSION" @keyword.directive
["RESERVE" "FIELDS"] @keyword.type
["GIRD" "UNGIRD"] @keyword

(reserve name: (word) @constant)
(record_name) @type
(field_name) @property
(local) @variable.parameter
