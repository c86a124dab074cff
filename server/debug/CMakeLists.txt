lux_library(lux_debug FOLDERS . replay evaluate LINK lux_machines lux_map lux_codegen)
