file(GLOB sources CONFIGURE_DEPENDS *.c)
list(FILTER sources EXCLUDE REGEX "/main\\.c$")
lux_library(lux_dap SOURCES ${sources} LINK lux_debug lux_rpc)
lux_program(lux-dap SOURCES main.c LINK lux_dap)
