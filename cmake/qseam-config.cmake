# The shared library keeps its dependencies to itself, so there is nothing else to find.
include(${CMAKE_CURRENT_LIST_DIR}/qseam-targets.cmake)
