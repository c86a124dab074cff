lux_library(lux_ide FOLDERS . LINK lux_project lux_format)
