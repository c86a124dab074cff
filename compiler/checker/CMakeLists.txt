lux_library(lux_checker FOLDERS . LINK lux_names)
