# The model needs no JSON, so that the compiler's library can be embedded without cJSON.
lux_library(lux_map_model SOURCES source_map.c backtrace.c tail_calls.c LINK lux_base)
lux_library(lux_map SOURCES map_read.c map_write.c LINK lux_map_model PkgConfig::CJSON)
