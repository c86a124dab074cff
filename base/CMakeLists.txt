lux_library(lux_base FOLDERS . os)
