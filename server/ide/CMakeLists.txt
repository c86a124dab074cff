lux_library(lux_ide FOLDERS . refactor LINK lux_project lux_format)
