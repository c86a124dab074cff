lux_library(lux_machines FOLDERS . nux muxleq neu vml chaneque LINK lux_base lux_map lux_nux m)
