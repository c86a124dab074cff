lux_suite(host LINK lux_machines)
