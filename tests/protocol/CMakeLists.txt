add_library(lux_test_client STATIC client.c)
target_link_libraries(lux_test_client PUBLIC lux_rpc)

add_library(lux_test_plain_host STATIC plain_host.c)
target_link_libraries(lux_test_plain_host PUBLIC lux_project)
