# Builds against an installed qseam, or with -DQSEAM_GIT_URL=... fetches and builds one.
cmake_minimum_required(VERSION 3.21)
project(qseam_examples LANGUAGES C)

if(QSEAM_GIT_URL)
    include(FetchContent)
    FetchContent_Declare(qseam GIT_REPOSITORY ${QSEAM_GIT_URL} GIT_TAG main)
    FetchContent_MakeAvailable(qseam)
elseif(NOT TARGET qseam::qseam)
    find_package(qseam 0.1 REQUIRED)
endif()

foreach(name decode model stream)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE qseam::qseam)
endforeach()

find_package(MPI REQUIRED COMPONENTS C)
add_executable(team team.c)
target_link_libraries(team PRIVATE qseam::qseam MPI::MPI_C)
