lux_suite(debug LINK lux_debug lux_generator lux_current_generator)
