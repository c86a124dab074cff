lux_library(lux_pictures FOLDERS . LINK lux_checker)
