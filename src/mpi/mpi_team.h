/* Teams that talk over MPI. A build with QS_NO_MPI has only teams of one rank. */
#ifndef QS_MPI_MPI_TEAM_H
#define QS_MPI_MPI_TEAM_H

#include "base/team.h"

/* Collective. Cuts a team into groups of `size` consecutive ranks, and returns the caller's. */
qseam_status qs_mpi_team_split(qs_arena *arena, qs_team *whole, uint32_t size, qs_team **group,
                               qseam_error *error);

/* Collective. How many of the team's ranks share the caller's memory, or 1 if MPI has no
 * communicator left to find that out with. */
uint32_t qs_mpi_ranks_on_node(qs_team *team);

#ifndef QS_NO_MPI
#include <mpi.h>

/* Collective over the communicator, which is duplicated. So is freeing the arena. */
qseam_status qs_mpi_team_new(qs_arena *arena, MPI_Comm communicator, qs_team **team,
                             qseam_error *error);

/* Local. The team must have more than one rank. */
MPI_Comm qs_mpi_communicator(const qs_team *team);
#endif

#endif
