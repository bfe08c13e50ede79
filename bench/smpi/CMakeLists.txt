# The driver under SimGrid: a project of its own, to be configured with CC=smpicc. SMPI brings its
# own MPI, so nothing that needs HDF5 can be linked.
cmake_minimum_required(VERSION 3.21)
project(qseam_smpi VERSION 0 LANGUAGES C)
cmake_path(SET PROJECT_SOURCE_DIR NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)
set(CMAKE_BUILD_TYPE Release)
set(CMAKE_C_STANDARD 11)
include(${PROJECT_SOURCE_DIR}/cmake/Compile.cmake)

qseam_add_layers(decoder
    src/base src/code src/model src/noise src/belief src/global src/staged
    partition src/decoding src/mpi)
target_compile_options(decoder PUBLIC -fopenmp -fno-semantic-interposition)
target_compile_options(decoder PRIVATE -fsanitize-coverage=trace-pc) # for stopwatch.c

add_executable(driver driver.c stopwatch.c)
target_link_libraries(driver PRIVATE decoder metis xxhash -fopenmp)
