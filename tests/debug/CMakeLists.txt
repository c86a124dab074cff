lux_suite(debug LINK lux_debug lux_generator)
