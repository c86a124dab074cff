lux_library(lux_codegen FOLDERS . nux LINK lux_project lux_map_model lux_nux)
target_include_directories(lux_codegen PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/compiler/include>)
