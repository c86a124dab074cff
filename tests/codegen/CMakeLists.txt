lux_suite(map SOURCES map_test.c LINK lux_map)
lux_suite(codegen SOURCES harness.c programs_test.c properties_test.c debug_info_test.c session_test.c
                          optimizer_test.c scale_test.c embedding_test.c nuxr_test.c
                  LINK lux_codegen lux_generator PkgConfig::CJSON)
