# What `nux` and `luxc --run` share. Nothing else links libpng.
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET GLOBAL libpng)
lux_library(lux_session SOURCES options.c session.c launch.c screenshot.c inspect.c profile.c
            LINK lux_machines PkgConfig::PNG)
lux_program(nux SOURCES main.c LINK lux_session)
