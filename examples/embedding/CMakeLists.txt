# Builds against an install: cmake -B build -DCMAKE_PREFIX_PATH=PREFIX && cmake --build build
cmake_minimum_required(VERSION 3.18)
project(embed LANGUAGES C)

find_package(lux 0.1 REQUIRED)
add_executable(embed embed.c)
target_link_libraries(embed PRIVATE lux::lux)

add_executable(embed-nuxr embed_nuxr.c)
target_link_libraries(embed-nuxr PRIVATE lux::lux lux::nuxr)
