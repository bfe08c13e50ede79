#include "api/arguments.h"
#include "mpi/error_text.h"
#include "mpi/mpi_team.h"

#ifndef QS_NO_MPI

#include "qseam/mpi.h"

static bool mpi_is_running(void) {
    int started = 0, ended = 0;
    MPI_Initialized(&started);
    MPI_Finalized(&ended);
    return started && !ended;
}

static qseam_status validate(MPI_Comm communicator, qseam_error *error) {
    if (!mpi_is_running())
        return QS_BAD_INPUT(error, "a team needs the MPI that qseam was built with to be running, "
                                   "between MPI_Init and MPI_Finalize");
    /* Open MPI turns an unknown Fortran handle into a null pointer. */
    if (!communicator || communicator == MPI_COMM_NULL)
        return QS_BAD_INPUT(error, "the communicator is null or unknown");
    int inter = 0;
    QS_TRY(qs_mpi_status(MPI_Comm_test_inter(communicator, &inter), "use the communicator", error));
    return inter ? QS_BAD_INPUT(error, "a team cannot be made of an intercommunicator") : QSEAM_OK;
}

qseam_status qseam_team_new(MPI_Comm communicator, qseam_team **team, qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(team, error);
    *team = NULL;
    QS_TRY(validate(communicator, error));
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
    return qseam_team_new(mpi_is_running() ? MPI_Comm_f2c((MPI_Fint)communicator) : MPI_COMM_NULL,
                          team, error);
}

/* After MPI_Finalize the communicator is gone, and freeing it again would abort. */
void qseam_team_free(qseam_team *team) {
    if (team && mpi_is_running())
        qs_arena_free(&(qs_arena){.newest = team->arena.newest});
}

#else

/* Bindings to other languages look for this function, and learn from it why there are no teams. */
QSEAM_EXPORT qseam_status qseam_team_from_handle(int64_t communicator, qseam_team **team,
                                                 qseam_error *error);
QSEAM_EXPORT void qseam_team_free(qseam_team *team);

qseam_status qseam_team_from_handle(int64_t communicator, qseam_team **team, qseam_error *error) {
    (void)communicator;
    QS_ALLOW_NULL(error);
    QS_REQUIRE(team, error);
    *team = NULL;
    return QS_BAD_INPUT(error,
                        "this qseam was built without MPI, as its wheel is, so it cannot use "
                        "a communicator. Splitting a shot among ranks needs a source build "
                        "against your own MPI: run `pip install .` in qseam's source");
}

void qseam_team_free(qseam_team *team) {
    (void)team;
}

#endif
