lux_fuzzer(lsp SOURCES lsp_fuzzer.c LINK lux_lsp lux_test_plain_host)
