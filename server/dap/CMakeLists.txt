lux_library(lux_dap FOLDERS . requests screen LINK lux_debug lux_rpc)
