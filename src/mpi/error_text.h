/* MPI's own words for an error. */
#ifndef QS_MPI_ERROR_TEXT_H
#define QS_MPI_ERROR_TEXT_H

#include "base/error.h"

/* Puts an error text on one line. MPICH's is a class of error and then a stack of calls, a line
 * each, of which the last has the cause. This keeps the class and the cause. */
void qs_mpi_error_line(const char *text, qseam_error *line);

/* Turns the result of an MPI function into a status. `action` completes "MPI could not ...". */
qseam_status qs_mpi_status(int result, const char *action, qseam_error *error);

#endif
