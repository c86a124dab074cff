lux_fuzzer(framing SOURCES framing_fuzzer.c LINK lux_rpc)
