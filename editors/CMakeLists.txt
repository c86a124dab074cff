# Neovim's parser. The plugin looks for it in ../lib/lux, seen from the folder of the programs.
set(grammar ${PROJECT_SOURCE_DIR}/grammar)
add_library(lux-parser MODULE ${grammar}/src/parser.c ${grammar}/src/scanner.c)
target_include_directories(lux-parser PRIVATE ${grammar}/src)
set_target_properties(lux-parser PROPERTIES PREFIX "" OUTPUT_NAME parser SUFFIX .so C_VISIBILITY_PRESET default
                                            LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib/lux)
if(LUX_SANITIZE OR LUX_FUZZ)
  # An editor cannot load a library that needs a sanitizer's run-time.
  target_compile_options(lux-parser PRIVATE -fno-sanitize=all)
  target_link_options(lux-parser PRIVATE -fno-sanitize=all)
endif()

if(NOT APPLE)
  # The VS Code extension carries libuv, cJSON and libpng beside the programs.
  # A path for the build alone would end in a colon, which makes a program load libraries from its working folder.
  set_property(TARGET lux-lsp lux-dap luxc nux APPEND PROPERTY INSTALL_RPATH $ORIGIN)
  set_target_properties(lux-lsp lux-dap luxc nux PROPERTIES BUILD_WITH_INSTALL_RPATH ON INSTALL_RPATH_USE_LINK_PATH ON)
endif()

set(plugin share/nvim/site/pack/lux/start/lux)
install(TARGETS lux-parser DESTINATION lib/lux)
install(DIRECTORY nvim/ DESTINATION ${plugin} PATTERN queries EXCLUDE)
# All but one of the plugin's queries are links to the grammar's.
install(DIRECTORY ${grammar}/queries/ DESTINATION ${plugin}/queries/lux PATTERN locals.scm EXCLUDE)
install(FILES nvim/queries/lux/locals.scm DESTINATION ${plugin}/queries/lux)
install(FILES emacs/lux-mode.el DESTINATION share/emacs/site-lisp)
