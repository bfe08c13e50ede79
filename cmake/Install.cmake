# What `cmake --install` and `cpack` deliver. The installed tree may be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

install(TARGETS qseam_program)
install(TARGETS qseam_library EXPORT qseam INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
if(QSEAM_WITH_MPI)
    install(DIRECTORY include/qseam TYPE INCLUDE)
else()
    install(DIRECTORY include/qseam TYPE INCLUDE PATTERN mpi.h EXCLUDE)
endif()
install(FILES ${qseam_reference}/qseam.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
install(FILES ${qseam_reference}/qseam.bash
    DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions RENAME qseam)
install(FILES LICENSE TYPE DOC)

set(qseam_package ${CMAKE_INSTALL_LIBDIR}/cmake/qseam)
install(EXPORT qseam NAMESPACE qseam:: DESTINATION ${qseam_package} FILE qseam-targets.cmake)
write_basic_package_version_file(qseam-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/qseam-config.cmake ${PROJECT_BINARY_DIR}/qseam-config-version.cmake
    DESTINATION ${qseam_package})

file(RELATIVE_PATH qseam_pc_to_headers
    ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(cmake/qseam.pc.in qseam.pc @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/qseam.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

if(PROJECT_IS_TOP_LEVEL)
    set(CPACK_GENERATOR DEB)
    set(CPACK_PACKAGE_CONTACT "The qseam developers")
    set(CPACK_STRIP_FILES ON)
    set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
    set(CPACK_DEBIAN_PACKAGE_SECTION science)
    set(CPACK_DEBIAN_PACKAGE_DESCRIPTION
        "Builds, samples and decodes subdivided CSS codes, alone or under MPI.
This package holds the program, the C library and its headers.")
    set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
    set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS_POLICY ">=")
    set(CPACK_DEBIAN_PACKAGE_RECOMMENDS openmpi-bin)
    set(CPACK_DEBIAN_PACKAGE_SUGGESTS libopenmpi-dev)
    include(CPack)
endif()
