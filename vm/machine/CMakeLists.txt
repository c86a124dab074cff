# The interface lists the machines, and their adapters fill in its table, so they are one library.
set(guests ../guests ../guests/muxleq ../guests/neu ../guests/vml ../guests/chaneque)
file(GLOB adapters CONFIGURE_DEPENDS ../nux/adapter.c ../nuxr/adapter*.c)
lux_library(lux_machines FOLDERS . ../cloister ${guests} SOURCES ${adapters}
            LINK lux_base lux_map lux_nux lux_nuxr lux_fonts m)
