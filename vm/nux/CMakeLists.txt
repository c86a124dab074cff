lux_library(lux_nux FOLDERS ${CMAKE_CURRENT_SOURCE_DIR})
target_include_directories(lux_nux PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/vm/include>)
