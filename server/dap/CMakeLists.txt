lux_library(lux_dap FOLDERS . LINK lux_debug lux_rpc)
