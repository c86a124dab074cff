lux_program(nux SOURCES main.c session.c inspect.c profile.c LINK lux_machines)
