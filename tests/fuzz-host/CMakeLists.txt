lux_fuzzer(host-calls SOURCES calls_fuzzer.c ../host/rig.c LINK lux_machines)
lux_fuzzer(events SOURCES events_fuzzer.c LINK lux_machines)
