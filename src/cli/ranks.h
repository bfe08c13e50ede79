/* Starting and ending MPI around a command. */
#ifndef QS_CLI_RANKS_H
#define QS_CLI_RANKS_H

#include "qseam/qseam.h"

#include <stdbool.h>

typedef struct qs_ranks {
    bool uses_mpi;
    int own;          /* this process's rank */
    qseam_team *team; /* of all the ranks, or NULL without MPI */
} qs_ranks;

/* Collective. Starts MPI if a launcher started the program. Call qs_ranks_end even on failure. */
qseam_status qs_ranks_start(int *argc, char ***argv, qs_ranks *ranks, qseam_error *error);

/* Collective. */
void qs_ranks_end(qs_ranks *ranks);

#endif
