# The adapter belongs to lux_machines, so that this library needs only libc.
file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/adapter\\.c$")
lux_library(lux_nux SOURCES ${sources})
target_include_directories(lux_nux PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/vm/include>)
lux_dispatch_loop(execute.c)
