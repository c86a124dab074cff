lux_library(lux_dap FOLDERS . requests LINK lux_debug lux_rpc)
