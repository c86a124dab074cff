lux_suite(host LINK lux_session)
if(LUX_TESTS)
  add_dependencies(test-host luxc nux)
endif()
