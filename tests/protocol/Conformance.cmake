# Holds what the servers say during a test to the published LSP and DAP schemas, where a copy is at hand.
include_guard(GLOBAL)

set(LUX_SCHEMA_DIR ${PROJECT_SOURCE_DIR}/../shared/schemas
    CACHE PATH "Folder with LSP's metaModel.json and debugAdapterProtocol.json; without it that check is skipped")

# lux_check_conformance(TEST): call after adding TEST. Servers that it starts must inherit LUX_LOG_DIR.
function(lux_check_conformance test)
  if(NOT LUX_TESTS)
    return()
  endif()
  set(logs ${PROJECT_BINARY_DIR}/traffic/${test})
  set_property(TEST ${test} APPEND PROPERTY ENVIRONMENT LUX_LOG_DIR=${logs})
  set_property(TEST ${test} APPEND PROPERTY FIXTURES_REQUIRED ${test}-traffic)

  add_test(NAME ${test}-clear-traffic COMMAND sh -c "rm -rf \"$0\" && mkdir -p \"$0\"" ${logs})
  set_tests_properties(${test}-clear-traffic PROPERTIES FIXTURES_SETUP ${test}-traffic LABELS protocol)
  lux_script_test(${test}-conformance protocol ${PROJECT_SOURCE_DIR}/tests/protocol/conformance.py ${LUX_SCHEMA_DIR} ${logs})
  set_tests_properties(${test}-conformance PROPERTIES FIXTURES_CLEANUP ${test}-traffic)
endfunction()
