# The driver of bench/simgrid.py, under the ordinary MPI, where tests can reach it.
add_executable(smpi_driver smpi/driver.c smpi/stopwatch.c)
target_link_libraries(smpi_driver PRIVATE qseam_internal)

add_executable(bench_seams seams.c)
target_link_libraries(bench_seams PRIVATE qseam_test_support)

add_executable(bench_sum_product sum_product.c)
target_link_libraries(bench_sum_product PRIVATE qseam_test_support)
