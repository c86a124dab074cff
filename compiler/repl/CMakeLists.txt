pkg_check_modules(EDIT REQUIRED IMPORTED_TARGET libedit)
lux_program(luxrepl SOURCES main.c commands.c editor.c repl.c run.c script.c LINK lux_codegen PkgConfig::EDIT)
