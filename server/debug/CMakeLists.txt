lux_library(lux_debug FOLDERS . target inspect evaluate replay breakpoints stepping
            LINK lux_machines lux_map lux_codegen)
