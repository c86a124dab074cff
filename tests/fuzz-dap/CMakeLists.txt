lux_fuzzer(dap SOURCES conversation_fuzzer.c mutator.c LINK lux_dap lux_test_support)
