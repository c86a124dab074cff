lux_suite(released SOURCES files_test.c)
if(LUX_TESTS)
  add_dependencies(test-released luxc nux)
endif()

# Never built here: this gives editors and linters the caller's flags.
add_library(released-caller OBJECT EXCLUDE_FROM_ALL caller.c)
target_link_libraries(released-caller PRIVATE lux_codegen)
target_include_directories(released-caller PRIVATE ${PROJECT_SOURCE_DIR}/vm)

if(LUX_TESTS AND NOT LUX_SANITIZE AND NOT LUX_FUZZ)
  lux_script_test(released-caller install ${CMAKE_CURRENT_SOURCE_DIR}/caller.sh ${PROJECT_BINARY_DIR})
  set_tests_properties(released-caller PROPERTIES RESOURCE_LOCK install)
endif()
