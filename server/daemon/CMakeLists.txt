lux_library(lux_transport SOURCES channel.c transport.c LINK lux_rpc)
lux_program(lux-lsp SOURCES lsp_main.c daemon.c LINK lux_lsp lux_transport)
lux_program(lux-dap SOURCES dap_main.c LINK lux_dap lux_transport)
