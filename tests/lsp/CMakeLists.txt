include(${PROJECT_SOURCE_DIR}/tests/protocol/Conformance.cmake)

if(LUX_TESTS)
  add_library(lux_test_editor STATIC support/editor.c support/fixture.c support/describe.c)
  target_link_libraries(lux_test_editor PUBLIC lux_loop_host lux_transport lux_test_client lux_test_support
                                               PkgConfig::CRITERION)
  lux_suite(lsp LINK lux_test_editor)
  add_dependencies(test-lsp lux-lsp lux-dap)
  lux_check_conformance(lsp)

  add_executable(test-lsp-threads threads/main.c)
  target_link_libraries(test-lsp-threads PRIVATE lux_test_client lux_test_support)
  add_dependencies(test-lsp-threads lux-lsp)
  lux_script_test(lsp-threads unit test-lsp-threads)
endif()
