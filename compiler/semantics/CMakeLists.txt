lux_library(lux_semantics FOLDERS . LINK lux_syntax)
