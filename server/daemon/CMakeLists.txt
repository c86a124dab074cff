# Only this folder links libuv.
if(LUX_WASM)
  return()
endif()
lux_library(lux_transport SOURCES channel.c transport.c traffic_log.c LINK lux_rpc PkgConfig::UV)
lux_library(lux_loop_host SOURCES loop_host.c LINK lux_lsp PkgConfig::UV)
lux_program(lux-lsp SOURCES lsp_main.c daemon.c LINK lux_loop_host lux_transport)
lux_program(lux-dap SOURCES dap_main.c desktop.c LINK lux_dap lux_transport lux_window)
