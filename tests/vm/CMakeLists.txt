add_library(lux_lockstep STATIC lockstep.c)
target_link_libraries(lux_lockstep PUBLIC lux_base)

lux_suite(vm SOURCES code.c instruction_test.c machine_test.c fast_test.c LINK lux_lockstep lux_nux)

# The same comparison, with the switch that compilers without label addresses get, as sanitized builds do anyway.
if(LUX_TESTS AND NOT LUX_SANITIZE)
  lux_suite(vm-portable SOURCES code.c fast_test.c ${PROJECT_SOURCE_DIR}/vm/nux/execute.c LINK lux_lockstep lux_nux)
  target_compile_definitions(test-vm-portable PRIVATE NUX_PORTABLE)
endif()
