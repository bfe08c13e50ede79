cmake_minimum_required(VERSION 3.21)
project(qseam VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "A parallel decoder for subdivided quantum codes")

option(QSEAM_TESTS "Build the tests and benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(QSEAM_WERROR "Treat warnings as errors" OFF)
option(QSEAM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(QSEAM_MIP "Build --patch min-weight, if Cbc is found" ON)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)

include(cmake/Dependencies.cmake)
include(cmake/Compile.cmake)

# The decoder itself, which knows neither MPI nor files.
qseam_add_layers(qseam_core
    src/base src/code src/noise src/patch src/repetition src/outer src/belief src/pipeline
    src/picture partition)
target_link_libraries(qseam_core PUBLIC qseam_core_dependencies)

qseam_add_layers(qseam_outside src/mpi src/io src/job src/api)
target_link_libraries(qseam_outside PUBLIC qseam_outside_dependencies)

# The program and the tests also reach functions that the shared library hides.
add_library(qseam_internal STATIC)
target_link_libraries(qseam_internal PUBLIC qseam_core qseam_outside)

qseam_add_layers(qseam_commands src/cli)
target_link_libraries(qseam_commands PUBLIC qseam_internal)
add_executable(qseam_program)
target_link_libraries(qseam_program PRIVATE qseam_commands)
set_target_properties(qseam_program PROPERTIES OUTPUT_NAME qseam)

if(QSEAM_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
