cmake_minimum_required(VERSION 3.18)
project(lux VERSION 0.1.0 DESCRIPTION "Compiler, virtual machine and editor tools for LUX" LANGUAGES C)

option(LUX_TESTS "Build the tests (needs Criterion)" OFF)
option(LUX_WERROR "Treat warnings in the product's source as errors" OFF)
option(LUX_FUZZ "Build the fuzzers (needs clang)" OFF)
option(LUX_SELF_CONTAINED "Build only the servers and the compiler's commands, with no library of the system" OFF)
set(LUX_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined or thread")

include(GNUInstallDirs)
include(cmake/Targets.cmake)

set(parts base vm compiler server)
if(NOT LUX_SELF_CONTAINED)
  list(APPEND parts grammar editors packaging)
endif()
foreach(part ${parts})
  add_subdirectory(${part})
endforeach()

if(LUX_TESTS OR LUX_FUZZ)
  enable_testing()
  add_subdirectory(tests)
endif()
