/* Teams of several ranks. Only this header needs MPI's. */
#ifndef QSEAM_MPI_H
#define QSEAM_MPI_H

#include "qseam/qseam.h"

#include <mpi.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Collective over the communicator, which is duplicated. The caller has initialised MPI, with
 * MPI_THREAD_FUNNELED if a method is to use threads. */
QSEAM_EXPORT qseam_status qseam_team_new(MPI_Comm communicator, qseam_team **team,
                                         qseam_error *error);

/* The same from a Fortran handle, which is how other languages pass a communicator. */
QSEAM_EXPORT qseam_status qseam_team_from_handle(int64_t communicator, qseam_team **team,
                                                 qseam_error *error);

/* Collective. Call it before MPI_Finalize, and after freeing the decoders that use the team. */
QSEAM_EXPORT void qseam_team_free(qseam_team *team);

#ifdef __cplusplus
}
#endif

#endif
