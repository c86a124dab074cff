lux_suite(current LINK lux_codegen lux_nuxr lux_current_generator PkgConfig::CJSON)
