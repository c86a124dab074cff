add_library(lux_test_client STATIC client.c)
target_link_libraries(lux_test_client PUBLIC lux_rpc)
