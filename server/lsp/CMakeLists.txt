# Each features/NAME.c defines `const Feature NAME_feature`, and is listed in features.inc by being there.
file(GLOB features CONFIGURE_DEPENDS features/*.c)
list(TRANSFORM features REPLACE ".*/(.*)\\.c$" "FEATURE(\\1_feature)\n" OUTPUT_VARIABLE rows)
string(JOIN "" rows ${rows})
file(CONFIGURE OUTPUT features.inc CONTENT "${rows}")

lux_library(lux_lsp FOLDERS . SOURCES ${features} LINK lux_ide lux_machines lux_rpc)
target_include_directories(lux_lsp PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
