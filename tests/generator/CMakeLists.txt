add_library(lux_generator STATIC generator.c render.c evaluator.c)
target_link_libraries(lux_generator PUBLIC lux_test_support)
lux_warnings(lux_generator)

add_library(lux_current_generator STATIC current/bind.c current/evaluate.c current/generate.c current/idioms.c
                                         current/render.c current/shrink.c current/steps.c)
target_link_libraries(lux_current_generator PUBLIC lux_test_support)
lux_warnings(lux_current_generator)

lux_suite(generator SOURCES generator_test.c current/generator_test.c LINK lux_generator lux_current_generator)
