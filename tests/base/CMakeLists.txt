lux_suite(base LINK lux_base)
