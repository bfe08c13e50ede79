# unit/ holds cmocka programs that call the library. cli/ holds pytest files that run the program,
# python/ those of the Python package, and package/ those that install and build against qseam.
pkg_check_modules(QSEAM_CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(qseam_test_support STATIC ${support})
target_link_libraries(qseam_test_support PUBLIC qseam_internal PkgConfig::QSEAM_CMOCKA)
target_compile_definitions(qseam_test_support PUBLIC QS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

file(GLOB units CONFIGURE_DEPENDS unit/test_*.c)
foreach(source IN LISTS units)
    cmake_path(GET source STEM name)
    add_executable(${name} ${source})
    target_link_libraries(${name} PRIVATE qseam_test_support)
    add_test(NAME unit/${name} COMMAND ${name})
    set_tests_properties(unit/${name} PROPERTIES TIMEOUT 300)
endforeach()
target_link_options(test_allocations PRIVATE LINKER:--wrap=posix_memalign)
target_link_options(test_seams PRIVATE LINKER:--wrap=qs_seams_can_satisfy,--wrap=qs_seams_satisfy)

add_executable(collective_calls mpi/collective_calls.c)
target_link_libraries(collective_calls PRIVATE qseam_test_support)

add_library(qseam_inject MODULE faults/inject.c)
target_link_libraries(qseam_inject PRIVATE qseam_settings ${CMAKE_DL_LIBS})

find_program(QSEAM_PYTHON python3 HINTS ${PROJECT_SOURCE_DIR}/.venv/bin REQUIRED)

# The Python package as a wheel lays it out, with this build's library.
set(staged ${CMAKE_CURRENT_BINARY_DIR}/staged/qseam)
file(GLOB modules CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/python/qseam/*.py)
file(REMOVE_RECURSE ${staged})
file(MAKE_DIRECTORY ${staged}/bin)
file(CREATE_LINK ${PROJECT_BINARY_DIR}/qseam ${staged}/bin/qseam SYMBOLIC)
foreach(part IN LISTS modules ITEMS ${PROJECT_BINARY_DIR}/libqseam.so)
    cmake_path(GET part FILENAME name)
    file(CREATE_LINK ${part} ${staged}/${name} SYMBOLIC)
endforeach()

# Tests run side by side, so idle threads must not spin.
set(environment OPENBLAS_NUM_THREADS=1 OMP_WAIT_POLICY=passive
    QSEAM_PROGRAM=$<TARGET_FILE:qseam_program> QSEAM_SANITIZED=$<BOOL:${QSEAM_SANITIZE}>
    QSEAM_BUILD=${PROJECT_BINARY_DIR} PYTHONPATH=${CMAKE_CURRENT_BINARY_DIR}/staged)
file(GLOB scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */test_*.py)
if(QSEAM_SANITIZE)
    # Only a sanitized program can load a sanitized library.
    list(FILTER scripts EXCLUDE REGEX "^(python|package)/")
    # These test scripts, documents and the network, and reach no C that the others do not.
    list(FILTER scripts EXCLUDE REGEX "test_(layers|manual|scaling|threshold|two_hosts)")
endif()
if(MPI_EXECUTABLE_SUFFIX STREQUAL ".mpich")
    # The others need mpi4py or Open MPI's own options, or more ranks than MPICH, whose idle ranks
    # spin, can run on a few cores.
    list(FILTER scripts INCLUDE REGEX "^cli/test_(decode|examples|launch|refusals|shots_files)")
    list(APPEND environment QSEAM_TEST_MPICH=1 PATH=${CMAKE_CURRENT_SOURCE_DIR}/mpi:$ENV{PATH})
endif()
foreach(script IN LISTS scripts)
    cmake_path(REMOVE_EXTENSION script OUTPUT_VARIABLE name)
    add_test(NAME ${name} COMMAND ${QSEAM_PYTHON} -B -m pytest -q -rs -p no:cacheprovider
        ${CMAKE_CURRENT_SOURCE_DIR}/${script})
    set_tests_properties(${name} PROPERTIES TIMEOUT 600 ENVIRONMENT "${environment}")
    # These build qseam again, so only the preset `packaging` runs them.
    if(name MATCHES "^package/" AND NOT name MATCHES "test_install$")
        set_tests_properties(${name} PROPERTIES LABELS packaging TIMEOUT 1200)
    endif()
endforeach()

# Its seven ranks meet thousands of times, and each meeting would wait for a core.
if(TEST cli/test_outer)
    set_tests_properties(cli/test_outer PROPERTIES RUN_SERIAL ON)
endif()

# fuzz/ builds its own targets with clang and the sanitizers, so one preset is enough.
if(NOT QSEAM_SANITIZE AND NOT MPI_EXECUTABLE_SUFFIX)
    add_test(NAME fuzz COMMAND ${QSEAM_PYTHON} -B ${CMAKE_CURRENT_SOURCE_DIR}/fuzz/fuzz.py
        --folder ${CMAKE_CURRENT_BINARY_DIR}/fuzz)
    set_tests_properties(fuzz PROPERTIES TIMEOUT 600 SKIP_RETURN_CODE 77)
endif()
