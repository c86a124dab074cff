lux_library(lux_dialect FOLDERS . LINK lux_base)
