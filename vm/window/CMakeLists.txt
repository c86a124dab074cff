# Only SDL's headers are needed here. The library itself is loaded when a window opens.
set(LUX_WINDOW AUTO CACHE STRING "Build the window of graphical programs: ON, OFF, or AUTO for if SDL2 is found")
if(LUX_WINDOW STREQUAL AUTO)
  pkg_check_modules(SDL2 sdl2>=2.0.10)
elseif(LUX_WINDOW)
  pkg_check_modules(SDL2 REQUIRED sdl2>=2.0.10)
endif()

if(NOT LUX_WINDOW OR NOT SDL2_FOUND)
  message(STATUS "Building without SDL2: graphical programs will have no window")
  set(LUX_HAS_WINDOW OFF CACHE INTERNAL "")
  lux_library(lux_window SOURCES absent.c LINK lux_machines)
  return()
endif()

set(LUX_HAS_WINDOW ON CACHE INTERNAL "")
lux_library(lux_window SOURCES window.c sdl.c input.c keys.c speaker.c LINK lux_machines ${CMAKE_DL_LIBS})
target_include_directories(lux_window SYSTEM PRIVATE ${SDL2_INCLUDE_DIRS})
target_compile_definitions(lux_window PRIVATE LIBRARY_FOLDER="${SDL2_LIBDIR}")

# Never built here: this gives editors and linters the flags of the other case.
add_library(window-absent OBJECT EXCLUDE_FROM_ALL absent.c)
target_link_libraries(window-absent PRIVATE lux_machines)
