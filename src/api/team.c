#include "api/handles.h"
#include "mpi/mpi_team.h"
#include "qseam/mpi.h"

qseam_status qseam_team_new(MPI_Comm communicator, qseam_team **team, qseam_error *error) {
    int started = 0, ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    if (!started || ended || communicator == MPI_COMM_NULL)
        return QS_BAD_INPUT(error,
                            "a team needs a communicator, between MPI_Init and MPI_Finalize");
    QS_SCRATCH(arena);
    qs_team *ranks = NULL;
    qseam_team *made = QS_NEW(&arena, qseam_team, 1);
    QS_TRY(qs_mpi_team_new(&arena, communicator, &ranks, error));
    *made = (qseam_team){arena, ranks};
    arena = (qs_arena){0};
    *team = made;
    return QSEAM_OK;
}

qseam_status qseam_team_from_handle(int64_t communicator, qseam_team **team, qseam_error *error) {
    int started = 0;
    MPI_Initialized(&started);
    return qseam_team_new(started ? MPI_Comm_f2c((MPI_Fint)communicator) : MPI_COMM_NULL, team,
                          error);
}

void qseam_team_free(qseam_team *team) {
    if (team)
        qs_arena_free(&(qs_arena){.newest = team->arena.newest});
}
