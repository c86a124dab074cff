add_library(lux_test_support STATIC memory_files.c process.c scratch.c)
target_link_libraries(lux_test_support PUBLIC lux_base)
target_compile_definitions(lux_test_support PUBLIC LUX_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                                                   LUX_BIN_DIR="${PROJECT_BINARY_DIR}/bin")
if(LUX_SANITIZE)
  target_compile_definitions(lux_test_support PUBLIC LUX_SANITIZED)
endif()
