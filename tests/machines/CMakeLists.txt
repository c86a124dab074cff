lux_suite(machines LINK lux_machines)
