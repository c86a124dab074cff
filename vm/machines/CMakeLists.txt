add_library(lux_machines INTERFACE)
target_include_directories(lux_machines INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>)
