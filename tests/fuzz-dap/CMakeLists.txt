lux_fuzzer(dap SOURCES conversation_fuzzer.c LINK lux_dap lux_test_support)
