(definition name: [(word) @name (qualified_name word: (word) @name)]) @definition.function
(module name: (module_name) @name) @definition.module
(reserve name: (word) @name) @definition.constant
(fields name: (record_name) @name) @definition.type
(fields field: (field_name) @name) @definition.field

(import module: (module_name) @name) @reference.module
(source_file [(word) @name (qualified_name word: (word) @name)] @reference.call)
(body [(word) @name (qualified_name word: (word) @name)] @reference.call)
(address name: [(word) @name (qualified_name word: (word) @name)] @reference.call)
