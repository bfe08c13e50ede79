cmake_minimum_required(VERSION 3.21)
project(qseam VERSION 0.1.0 LANGUAGES C
        DESCRIPTION "A parallel decoder for subdivided quantum codes")

option(QSEAM_TESTS "Build the tests and benchmarks, which need cmocka and Python" OFF)
option(QSEAM_INSTALL "Make rules for installing and packaging" ${PROJECT_IS_TOP_LEVEL})
option(QSEAM_WERROR "Treat warnings as errors" OFF)
option(QSEAM_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(QSEAM_MIP "Build --patch min-weight, if Cbc is found" ON)
option(QSEAM_WITH_MPI "Use MPI and parallel HDF5; without them qseam has one rank" ON)
if(QSEAM_TESTS AND NOT QSEAM_WITH_MPI)
    message(FATAL_ERROR "QSEAM_TESTS needs QSEAM_WITH_MPI, since the tests run several ranks.")
endif()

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
    src/base src/code src/model src/noise src/sum_product src/global src/staged
    src/picture partition src/options src/decoding)
target_link_libraries(qseam_core PUBLIC qseam_core_dependencies)
# The sanitizers' preset compiles quickly and barely optimises, which only the decoders would feel.
target_compile_options(qseam_core PRIVATE $<$<AND:$<BOOL:${QSEAM_SANITIZE}>,$<CONFIG:None>>:-O1>)

qseam_add_layers(qseam_outside src/mpi src/store src/formats src/job src/study src/api)
target_link_libraries(qseam_outside PUBLIC qseam_outside_dependencies)

add_library(qseam_library SHARED)
add_library(qseam::qseam ALIAS qseam_library)
target_link_libraries(qseam_library PRIVATE qseam_core qseam_outside)
target_include_directories(qseam_library INTERFACE $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
set(qseam_exports ${PROJECT_SOURCE_DIR}/cmake/exports.map)
target_link_options(qseam_library PRIVATE
    LINKER:--version-script=${qseam_exports} LINKER:--as-needed)
set_target_properties(qseam_library PROPERTIES
    OUTPUT_NAME qseam EXPORT_NAME qseam LINK_DEPENDS ${qseam_exports})

# The program and the tests also reach functions that the shared library hides.
add_library(qseam_internal STATIC)
target_link_libraries(qseam_internal PUBLIC qseam_core qseam_outside)

qseam_add_layers(qseam_commands src/cli)
target_link_libraries(qseam_commands PUBLIC qseam_internal)
add_executable(qseam_program)
target_link_libraries(qseam_program PRIVATE qseam_commands)
set_target_properties(qseam_program PROPERTIES OUTPUT_NAME qseam)

# A project that includes this one builds the rest only if it asks for it.
if(NOT PROJECT_IS_TOP_LEVEL AND NOT QSEAM_INSTALL)
    set_target_properties(qseam_internal qseam_commands qseam_program PROPERTIES
        EXCLUDE_FROM_ALL ON)
endif()

# Libraries outside the system's folders, as a cluster's modules are, must still be found.
set_target_properties(qseam_library qseam_program PROPERTIES
    INSTALL_RPATH_USE_LINK_PATH ON BUILD_WITH_INSTALL_RPATH ON)

if(SKBUILD)
    # A wheel holds no symbolic links, so its library has no version in its name.
    install(TARGETS qseam_library LIBRARY DESTINATION qseam)
    install(TARGETS qseam_program RUNTIME DESTINATION qseam/bin)
    install(PROGRAMS python/command.py DESTINATION ${SKBUILD_SCRIPTS_DIR} RENAME qseam)
else()
    set_target_properties(qseam_library PROPERTIES
        VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR})
endif()

if(QSEAM_INSTALL)
    include(cmake/Reference.cmake)
    include(cmake/Install.cmake)
endif()

if(QSEAM_TESTS)
    enable_testing()
    add_subdirectory(examples)
    # The examples are held to the same warnings, and run under the same sanitizers.
    get_directory_property(examples DIRECTORY examples BUILDSYSTEM_TARGETS)
    foreach(example IN LISTS examples)
        set_property(TARGET ${example} APPEND PROPERTY LINK_LIBRARIES qseam_settings)
        set_property(TARGET ${example} APPEND PROPERTY COMPILE_OPTIONS ${qseam_warnings})
    endforeach()
    add_subdirectory(bench)
    add_subdirectory(tests)
endif()
