lux_suite(machines LINK lux_machines lux_nuxr_support)
