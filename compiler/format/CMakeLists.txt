lux_library(lux_format SOURCES format.c gap.c indenter.c layout.c tables.c LINK lux_syntax)
lux_program(luxfmt SOURCES luxfmt.c LINK lux_format lux_codegen)
