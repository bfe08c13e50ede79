/* Lets a process fork after it has used threads, as Python's multiprocessing does.
 *
 * GCC's OpenMP keeps its threads between parallel regions. A forked child inherits the record of
 * them but not the threads, and would wait for them forever in its first region. So they are
 * dismissed just before each fork, and parent and child each start new ones when they need them.
 * This covers every parallel region, with nothing to call. */
#include <omp.h>
#include <pthread.h>

static void dismiss_threads(void) {
    omp_pause_resource_all(omp_pause_soft);
}

__attribute__((constructor)) static void dismiss_threads_before_each_fork(void) {
    pthread_atfork(dismiss_threads, NULL, NULL);
}
