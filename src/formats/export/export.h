/* Writing a subdivided code's matrices for other programs. All but alist stream, in memory that
 * does not grow with L. The path is as for qs_output_open, but NPZ needs a regular file. */
#ifndef QS_FORMATS_EXPORT_EXPORT_H
#define QS_FORMATS_EXPORT_EXPORT_H

#include "code/flat_matrix.h"

qseam_status qs_export_market(const qs_flat_matrix *matrix, const char *path, qseam_error *error);

/* Columns first, and padded with zeros, as the format's definition has it. */
qseam_status qs_export_alist(const qs_flat_matrix *matrix, const char *path, qseam_error *error);

/* A CSC matrix for scipy.sparse.load_npz. */
qseam_status qs_export_npz(const qs_flat_matrix *matrix, const char *path, qseam_error *error);

#endif
