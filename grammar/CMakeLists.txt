# Debian's tree-sitter.pc gives a wrong version, so none is asked for.
pkg_check_modules(TREE_SITTER REQUIRED IMPORTED_TARGET GLOBAL tree-sitter)

add_library(tree-sitter-lux STATIC src/parser.c src/scanner.c)
target_include_directories(tree-sitter-lux PUBLIC src)

# The highlights are compiled in, as a list of bytes, so that the program needs no file beside it.
file(READ queries/highlights.scm query HEX)
string(REGEX REPLACE "(..)" "0x\\1," query "${query}")
file(CONFIGURE OUTPUT highlights.inc CONTENT "${query}")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS queries/highlights.scm)

lux_library(lux_highlight SOURCES highlight/language.c highlight/tree.c highlight/paint.c highlight/check.c
            LINK tree-sitter-lux lux_syntax PkgConfig::TREE_SITTER)
target_include_directories(lux_highlight PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
lux_program(lux-highlight SOURCES highlight/main.c LINK lux_highlight lux_codegen)

# Writes the files that are derived from the table of built-ins; see `generate`.
add_executable(lux-words words/words.c)
target_link_libraries(lux-words PRIVATE lux_dialect)
lux_warnings(lux-words)
add_custom_target(generate COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/generate $<TARGET_FILE:lux-words> VERBATIM)
