# Finds the libraries, and gathers them in one target for each half of the project.
set(HDF5_PREFER_PARALLEL ${QSEAM_WITH_MPI})
if(QSEAM_WITH_MPI)
    find_package(MPI REQUIRED COMPONENTS C)
endif()
find_package(HDF5 1.10.7 REQUIRED COMPONENTS C)
if(HDF5_VERSION VERSION_GREATER_EQUAL 1.11 AND HDF5_VERSION VERSION_LESS 1.12.1)
    message(FATAL_ERROR "HDF5 ${HDF5_VERSION} lacks H5Pset_file_locking. Use 1.12.1 or later, "
                        "or a 1.10 from 1.10.7 on.")
endif()
if(QSEAM_WITH_MPI AND NOT HDF5_IS_PARALLEL)
    message(FATAL_ERROR "The HDF5 at ${HDF5_INCLUDE_DIRS} is serial. Install a parallel build "
                        "(libhdf5-openmpi-dev on Debian), or point HDF5_ROOT at one.")
elseif(HDF5_IS_PARALLEL AND NOT QSEAM_WITH_MPI)
    message(FATAL_ERROR "The HDF5 at ${HDF5_INCLUDE_DIRS} needs MPI. Install a serial build "
                        "(libhdf5-dev on Debian), or point HDF5_ROOT at one.")
endif()
find_package(OpenMP REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(QSEAM_JANSSON REQUIRED IMPORTED_TARGET jansson)
pkg_check_modules(QSEAM_ZIP REQUIRED IMPORTED_TARGET libzip)
pkg_check_modules(QSEAM_XXHASH REQUIRED IMPORTED_TARGET libxxhash>=0.8)
find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)
find_path(RANDOM123_INCLUDE_DIR Random123/philox.h REQUIRED)

add_library(qseam_core_dependencies INTERFACE)
target_include_directories(qseam_core_dependencies SYSTEM INTERFACE
    ${METIS_INCLUDE_DIR} ${RANDOM123_INCLUDE_DIR})
target_link_libraries(qseam_core_dependencies INTERFACE
    ${METIS_LIBRARY} PkgConfig::QSEAM_XXHASH OpenMP::OpenMP_C Threads::Threads m)

if(QSEAM_MIP)
    pkg_check_modules(QSEAM_CBC IMPORTED_TARGET cbc)
endif()
if(QSEAM_MIP AND QSEAM_CBC_FOUND)
    target_link_libraries(qseam_core_dependencies INTERFACE PkgConfig::QSEAM_CBC)
    target_compile_definitions(qseam_core_dependencies INTERFACE QS_HAVE_CBC)
endif()

add_library(qseam_outside_dependencies INTERFACE)
target_link_libraries(qseam_outside_dependencies INTERFACE
    qseam_core_dependencies HDF5::HDF5 ZLIB::ZLIB PkgConfig::QSEAM_JANSSON PkgConfig::QSEAM_ZIP)
if(QSEAM_WITH_MPI)
    target_link_libraries(qseam_outside_dependencies INTERFACE MPI::MPI_C)
else()
    target_compile_definitions(qseam_outside_dependencies INTERFACE QS_NO_MPI)
endif()

# Without liblzf, a dataset with h5py's lzf compression is refused by name.
pkg_check_modules(QSEAM_LZF liblzf)
if(QSEAM_LZF_FOUND)
    target_link_libraries(qseam_outside_dependencies INTERFACE ${QSEAM_LZF_LINK_LIBRARIES})
    set_source_files_properties(src/store/lzf_filter.c PROPERTIES
        COMPILE_DEFINITIONS QS_HAVE_LZF INCLUDE_DIRECTORIES "${QSEAM_LZF_INCLUDE_DIRS}")
endif()
