lux_library(lux_syntax FOLDERS . LINK lux_dialect)
