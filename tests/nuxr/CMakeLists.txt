add_library(lux_nuxr_support STATIC assemble.c generate.c lockstep.c)
target_link_libraries(lux_nuxr_support PUBLIC lux_base lux_nuxr)

lux_suite(nuxr SOURCES fast_test.c file_test.c instruction_test.c machine_test.c
          LINK lux_nuxr_support PkgConfig::CJSON)

# The same comparison, with the switch that compilers without label addresses get, as sanitized builds do anyway.
if(LUX_TESTS AND NOT LUX_SANITIZE)
  lux_suite(nuxr-portable SOURCES fast_test.c ${PROJECT_SOURCE_DIR}/vm/nuxr/execute.c LINK lux_nuxr_support)
  target_compile_definitions(test-nuxr-portable PRIVATE NUX_PORTABLE)
endif()

lux_fuzzer(nuxr SOURCES file_fuzzer.c LINK lux_nuxr_support)
