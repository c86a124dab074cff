lux_suite(frontend SOURCES fixtures_test.c limits_test.c project_test.c edits_test.c edited_project.c syntax_test.c
          LINK lux_project lux_current_generator)
lux_fuzzer(config SOURCES config_fuzzer.c LINK lux_project)
lux_fuzzer(edits SOURCES edits_fuzzer.c edited_project.c LINK lux_project)
