lux_library(lux_debug FOLDERS . LINK lux_machines lux_map lux_codegen)
