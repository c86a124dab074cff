lux_library(lux_project FOLDERS . LINK lux_pictures PkgConfig::CJSON)
