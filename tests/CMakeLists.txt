# unit/ holds cmocka programs that call the library. cli/ holds pytest files that run the program.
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

find_program(QSEAM_PYTHON python3 HINTS ${PROJECT_SOURCE_DIR}/.venv/bin REQUIRED)
file(GLOB scripts CONFIGURE_DEPENDS cli/test_*.py)
foreach(script IN LISTS scripts)
    cmake_path(GET script STEM name)
    add_test(NAME cli/${name} COMMAND ${QSEAM_PYTHON} -B -m pytest -q -rs -p no:cacheprovider ${script})
    set_tests_properties(cli/${name} PROPERTIES TIMEOUT 600 ENVIRONMENT
        "QSEAM_PROGRAM=$<TARGET_FILE:qseam_program>;QSEAM_SANITIZED=$<BOOL:${QSEAM_SANITIZE}>")
endforeach()
