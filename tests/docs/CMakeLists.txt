lux_suite(docs LINK lux_semantics)
