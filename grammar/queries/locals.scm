; A frame of locals lasts until its quotation or definition ends.
[(source_file) (definition) (quotation)] @local.scope

; A local may take the name of a built-in, and then hides it.
[(word) (builtin) (module_name)] @local.reference

; Only locals: `tree-sitter tags` leaves out the uses of whatever is defined here.
(local) @local.definition
