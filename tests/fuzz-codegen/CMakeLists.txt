lux_fuzzer(codegen SOURCES codegen_fuzzer.c LINK lux_codegen lux_map)
