lux_fuzzer(codegen SOURCES codegen_fuzzer.c LINK lux_codegen lux_map)
lux_fuzzer(levels SOURCES levels_fuzzer.c LINK lux_codegen lux_nuxr)
