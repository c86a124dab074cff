lux_suite(refactoring LINK lux_ide lux_codegen lux_machines lux_generator)
