lux_add_subdirectories()
