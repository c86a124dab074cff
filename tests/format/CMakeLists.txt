lux_library(lux_format_laws SOURCES laws.c LINK lux_format)

lux_suite(format SOURCES layout_test.c LINK lux_format)
lux_suite(format-laws SOURCES laws_test.c LINK lux_format_laws lux_samples)
lux_suite(luxfmt SOURCES luxfmt_test.c LINK lux_generator)
