# The adapter belongs to lux_machines, so that this library needs only libc.
file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/adapter[a-z_]*\\.c$")
lux_library(lux_nuxr SOURCES ${sources})
target_include_directories(lux_nuxr PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/vm/include>)
lux_dispatch_loop(execute.c)
