# The interface lists the machines, and their adapters fill in its table, so they are one library.
set(guests ../guests ../guests/muxleq ../guests/neu ../guests/vml ../guests/chaneque)
lux_library(lux_machines FOLDERS . ${guests} SOURCES ../nux/adapter.c LINK lux_base lux_map lux_nux m)
