lux_suite(luxc LINK lux_map)
if(LUX_TESTS)
  add_dependencies(test-luxc luxc nux)
endif()
