if(LUX_TESTS)
  pkg_check_modules(CRITERION REQUIRED IMPORTED_TARGET GLOBAL criterion)
endif()

# lux_suite(NAME [SOURCES file...] [LINK target...]): a Criterion suite, by default of this folder's C files.
function(lux_suite name)
  if(NOT LUX_TESTS)
    return()
  endif()
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK" ${ARGN})
  if(NOT ARG_SOURCES)
    file(GLOB ARG_SOURCES CONFIGURE_DEPENDS *.c)
  endif()
  add_executable(test-${name} ${ARG_SOURCES})
  target_link_libraries(test-${name} PRIVATE ${ARG_LINK} lux_test_support PkgConfig::CRITERION)
  set_target_properties(test-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  add_test(NAME ${name} COMMAND test-${name})
  # Without abort_on_error, Criterion counts a test that leaks as passed.
  set_tests_properties(${name} PROPERTIES LABELS unit TIMEOUT 600 ENVIRONMENT ASAN_OPTIONS=abort_on_error=1)
endfunction()

# lux_script_test(NAME LABEL command...): a test that is a program of its own, run from the project's root.
function(lux_script_test name label)
  if(LUX_TESTS)
    add_test(NAME ${name} COMMAND ${ARGN} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
    set_tests_properties(${name} PROPERTIES LABELS ${label} TIMEOUT 600 SKIP_RETURN_CODE 77
                                            ENVIRONMENT LUX_BIN_DIR=${PROJECT_BINARY_DIR}/bin)
  endif()
endfunction()

# lux_fuzzer(NAME SOURCES file... LINK target...): a libFuzzer program, whose seeds are in seeds/NAME beside it.
function(lux_fuzzer name)
  if(NOT LUX_FUZZ)
    return()
  endif()
  cmake_parse_arguments(ARG "" "" "SOURCES;LINK" ${ARGN})
  add_executable(fuzz-${name} ${ARG_SOURCES})
  target_link_libraries(fuzz-${name} PRIVATE ${ARG_LINK})
  target_link_options(fuzz-${name} PRIVATE -fsanitize=fuzzer)
  set_target_properties(fuzz-${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests/bin)
  set(corpus ${PROJECT_BINARY_DIR}/corpus/${name})
  file(MAKE_DIRECTORY ${corpus})
  add_test(NAME fuzz-${name} COMMAND fuzz-${name} -seed=1 -runs=20000 -max_total_time=5 -timeout=20 ${corpus}
                                     ${CMAKE_CURRENT_SOURCE_DIR}/seeds/${name})
  set_tests_properties(fuzz-${name} PROPERTIES LABELS fuzz TIMEOUT 120)
endfunction()

lux_add_subdirectories()
