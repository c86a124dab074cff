lux_fuzzer(assemblers SOURCES assemblers.c exercise.c LINK lux_machines)
lux_fuzzer(vml-compiler SOURCES vml_compiler.c exercise.c LINK lux_machines)
lux_fuzzer(machine-images SOURCES images.c exercise.c LINK lux_machines)
