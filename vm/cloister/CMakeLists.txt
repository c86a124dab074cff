# The rest of this folder is part of lux_machines, whose storage it uses and whose NUXR adapter uses it.
include(fonts/pack.cmake)
foreach(face chicago geneva monaco)
  lux_pack_font(${CMAKE_CURRENT_SOURCE_DIR}/fonts/${face}.txt ${CMAKE_CURRENT_BINARY_DIR}/${face}.inc)
endforeach()
lux_library(lux_fonts SOURCES fonts/faces.c)
target_include_directories(lux_fonts PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
