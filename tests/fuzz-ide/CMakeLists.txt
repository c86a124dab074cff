lux_fuzzer(ide SOURCES ide_fuzzer.c LINK lux_ide)
