lux_suite(map SOURCES map_test.c LINK lux_map)
