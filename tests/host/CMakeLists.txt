lux_suite(host LINK lux_runner)
if(LUX_TESTS)
  add_dependencies(test-host luxc nux)
endif()
