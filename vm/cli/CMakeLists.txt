# What `nux` and `luxc --run` share. Nothing else links libpng.
pkg_check_modules(PNG REQUIRED IMPORTED_TARGET GLOBAL libpng)
lux_library(lux_runner SOURCES options.c runner.c run_screen.c player.c recorder.c launch.c screenshot.c
                               inspect.c profile.c
            LINK lux_machines lux_window PkgConfig::PNG)
lux_program(nux SOURCES main.c LINK lux_runner)
