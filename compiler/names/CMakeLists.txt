lux_library(lux_names FOLDERS . LINK lux_syntax)
