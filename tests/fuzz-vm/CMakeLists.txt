lux_fuzzer(image SOURCES image_fuzzer.c LINK lux_lockstep lux_nux)
