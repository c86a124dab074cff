lux_fuzzer(map SOURCES map_fuzzer.c LINK lux_map)
