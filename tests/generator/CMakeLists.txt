add_library(lux_generator STATIC generator.c render.c evaluator.c)
target_link_libraries(lux_generator PUBLIC lux_test_support)
lux_warnings(lux_generator)

lux_suite(generator SOURCES generator_test.c LINK lux_generator)
