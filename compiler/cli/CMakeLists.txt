lux_program(luxc SOURCES main.c build.c run.c check.c listing.c LINK lux_codegen lux_map lux_runner)
