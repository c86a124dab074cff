lux_suite(std LINK lux_base)
