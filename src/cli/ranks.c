#include "cli/ranks.h"

#include "base/error.h"
#include "mpi/launch.h"

#ifndef QS_NO_MPI

#include "qseam/mpi.h"

#include <stdlib.h>
#include <string.h>

/* Open MPI 4.1's usual shared file pointers overflow a buffer on a path near 256 bytes. The other
 * kind makes two files for each rank, so it is only for such paths. */
static void allow_long_paths(int argc, char **argv) {
    for (int i = 1; i < argc; i++)
        if (strlen(argv[i]) > 200)
            setenv("OMPI_MCA_sharedfp", "individual", false);
}

qseam_status qs_ranks_start(int *argc, char ***argv, qs_ranks *ranks, qseam_error *error) {
    *ranks = (qs_ranks){.uses_mpi = qs_mpi_has_launcher()};
    if (!ranks->uses_mpi)
        return QSEAM_OK;
    int threading = 0;
    allow_long_paths(*argc, *argv);
    MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &threading);
    MPI_Comm_rank(MPI_COMM_WORLD, &ranks->own);
    return qseam_team_new(MPI_COMM_WORLD, &ranks->team, error);
}

void qs_ranks_end(qs_ranks *ranks) {
    qseam_team_free(ranks->team);
    if (ranks->uses_mpi)
        MPI_Finalize();
}

#else

/* Each of a launcher's processes would do the whole job, and write the same file. */
qseam_status qs_ranks_start(int *argc, char ***argv, qs_ranks *ranks, qseam_error *error) {
    (void)argc;
    (void)argv;
    *ranks = (qs_ranks){0};
    if (!qs_mpi_has_launcher() || qs_mpi_launched_alone())
        return QSEAM_OK;
    return QS_BAD_INPUT(error, "this qseam was built without MPI, as its wheel is, so ranks cannot "
                               "share a job. That needs a source build against your own MPI. To "
                               "run each process on its own, set QSEAM_MPI=0");
}

void qs_ranks_end(qs_ranks *ranks) {
    (void)ranks;
}

#endif
