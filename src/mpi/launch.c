#include "mpi/launch.h"

#include "base/integers.h"

#include <stdlib.h>
#include <string.h>

static const char *const launcher_variables[] = {
    "OMPI_COMM_WORLD_SIZE", /* Open MPI */
    "PMIX_RANK",            /* any launcher that speaks PMIx */
    "PMI_RANK",             /* the mpiexec of MPICH and its relatives, and srun --mpi=pmi2 */
    "PMI_PORT",             /* mpiexec -pmi-port, where a rank learns its number later */
    "PMI_FD",               /* other launchers that speak PMI */
    "MPIRUN_RANK",          /* MVAPICH's mpirun_rsh */
    "PALS_RANKID",          /* HPE's PALS */
    "ALPS_APP_PE",          /* Cray's aprun */
};

bool qs_mpi_has_launcher(void) {
    const char *forced = getenv("QSEAM_MPI");
    if (forced && *forced)
        return strcmp(forced, "0") != 0;
    for (size_t i = 0; i < QS_COUNT(launcher_variables); i++)
        if (getenv(launcher_variables[i]))
            return true;
    const char *tasks = getenv("SLURM_STEP_NUM_TASKS");
    return tasks && strcmp(tasks, "1") != 0;
}

bool qs_mpi_launched_alone(void) {
    /* An mpirun inside a Slurm step knows better than Slurm. */
    static const char *const sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS"};
    for (size_t i = 0; i < QS_COUNT(sizes); i++) {
        const char *size = getenv(sizes[i]);
        if (size)
            return strcmp(size, "1") == 0;
    }
    return false;
}
