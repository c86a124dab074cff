include(${PROJECT_SOURCE_DIR}/tests/protocol/Conformance.cmake)

lux_script_test(dap protocol ${CMAKE_CURRENT_SOURCE_DIR}/run)
lux_check_conformance(dap)
