; A half-typed block ends with its last word, so a new line after it is indented as it is.
([(definition) (quotation) (locals)] @indent.begin
  (#set! indent.immediate 1))

(definition ";" @indent.branch @indent.end)
["]" "}"] @indent.branch @indent.end

(comment) @indent.auto
(string) @indent.ignore
