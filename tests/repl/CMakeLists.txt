lux_suite(repl)
if(LUX_TESTS)
  add_dependencies(test-repl luxrepl)
endif()
