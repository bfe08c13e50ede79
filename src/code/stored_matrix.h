/* A code's check or logical matrix in memory, for the exports that cannot do without. */
#ifndef QS_CODE_STORED_MATRIX_H
#define QS_CODE_STORED_MATRIX_H

#include "code/flat_matrix.h"

/* Row q of the result is column q. Fails past QS_SPARSE_LIMIT rows, columns or ones. */
qseam_status qs_store_columns(qs_arena *arena, const qs_flat_matrix *matrix, qs_sparse *columns,
                              qseam_error *error);

/* The matrix that qs_flat_matrix_init describes, with a row for each check or logical. */
qseam_status qs_store_rows(qs_arena *arena, const qs_code *code, qs_pauli pauli, bool logicals,
                           qs_sparse *rows, qseam_error *error);

#endif
