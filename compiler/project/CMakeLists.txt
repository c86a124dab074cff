lux_library(lux_project FOLDERS . LINK lux_semantics PkgConfig::CJSON)
