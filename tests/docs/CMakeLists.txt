lux_suite(docs LINK lux_syntax PkgConfig::PNG)
