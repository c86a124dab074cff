lux_suite(rpc LINK lux_transport lux_test_client)
lux_script_test(banned-calls unit ${CMAKE_CURRENT_SOURCE_DIR}/banned-calls)
