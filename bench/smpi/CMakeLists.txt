# The driver under SimGrid: a project of its own, to be configured with CC=smpicc. SMPI brings its
# own MPI, so nothing that needs HDF5 can be linked.
cmake_minimum_required(VERSION 3.21)
project(qseam_smpi VERSION 0 LANGUAGES C)
cmake_path(SET PROJECT_SOURCE_DIR NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)
set(CMAKE_BUILD_TYPE Release)
set(CMAKE_C_STANDARD 11)
include(${PROJECT_SOURCE_DIR}/cmake/Compile.cmake)

foreach(kind counted timed)
    qseam_add_layers(decoder_${kind}
        src/base src/code src/model src/noise src/sum_product src/global src/staged
        partition src/options src/decoding src/mpi)
    target_compile_options(decoder_${kind} PUBLIC -fopenmp -fno-semantic-interposition)
    add_executable(driver_${kind} driver.c stopwatch.c)
    target_link_libraries(driver_${kind} PRIVATE decoder_${kind} metis xxhash -fopenmp)
endforeach()
target_compile_options(decoder_counted PRIVATE -fsanitize-coverage=trace-pc) # for stopwatch.c
