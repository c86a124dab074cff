lux_library(lux_rpc FOLDERS . LINK lux_base PkgConfig::CJSON)
