lux_fuzzer(scanner SOURCES scanner.c LINK lux_agreement)
lux_fuzzer(front-end SOURCES front_end.c LINK lux_format_laws lux_project)
