lux_library(lux_samples SOURCES samples.c LINK lux_generator)
lux_library(lux_agreement SOURCES agreement.c LINK lux_highlight lux_syntax)

lux_suite(grammar SOURCES agreement_test.c host_test.c queries_test.c LINK lux_agreement lux_samples)
lux_suite(grammar-abi SOURCES abi_test.c LINK lux_highlight)
lux_suite(highlight SOURCES highlight_test.c)
foreach(part words parser)
  lux_script_test(generated-${part} unit ${CMAKE_CURRENT_SOURCE_DIR}/generated $<TARGET_FILE:lux-words> ${part})
endforeach()
