lux_suite(docs LINK lux_semantics PkgConfig::PNG)
