lux_library(lux_checker FOLDERS . kinds LINK lux_names)
