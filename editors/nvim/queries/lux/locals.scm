; The grammar's locals.scm, with the kind of each definition, which Neovim's plugins use.

; A frame of locals lasts until its quotation or definition ends.
[(source_file) (definition) (quotation)] @local.scope

; A local may take the name of a built-in, and then hides it.
[(word) (builtin) (module_name)] @local.reference

(local) @local.definition.parameter

((definition name: (word) @local.definition.function)
  (#set! "definition.function.scope" "parent"))

(reserve name: (word) @local.definition.constant)
(module name: (module_name) @local.definition.namespace)
(import alias: (alias) @local.definition.import)
