/* Whether the program should start MPI. A user of the library starts MPI itself. */
#ifndef QS_MPI_LAUNCH_H
#define QS_MPI_LAUNCH_H

#include <stdbool.h>

/* Whether the environment shows that mpirun, srun or the like started this process. QSEAM_MPI=1 or
 * 0 overrides it. Starting MPI without need takes a third of a second, and fails on some login
 * nodes. */
bool qs_mpi_has_launcher(void);

/* Whether the launcher says that it started just this process. */
bool qs_mpi_launched_alone(void);

#endif
