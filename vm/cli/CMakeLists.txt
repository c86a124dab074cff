# What `nux` and `luxc --run` share. Nothing else links libpng.
lux_library(lux_runner SOURCES options.c runner.c run_screen.c player.c recorder.c launch.c screenshot.c
                               inspect.c profile.c
            LINK lux_machines lux_window)
if(LUX_SELF_CONTAINED)
  target_compile_definitions(lux_runner PRIVATE LUX_WITHOUT_LIBPNG)
else()
  pkg_check_modules(PNG REQUIRED IMPORTED_TARGET GLOBAL libpng)
  target_link_libraries(lux_runner PUBLIC PkgConfig::PNG)
endif()
lux_program(nux SOURCES main.c LINK lux_runner)
