/* A code's check or logical matrix, a column at a time and never stored. */
#ifndef QS_CODE_FLAT_MATRIX_H
#define QS_CODE_FLAT_MATRIX_H

#include "code/geometry.h"
#include "code/sector.h"

typedef struct qs_flat_matrix {
    qs_index rows, columns;
    qs_index used_columns; /* all later ones are empty */
    qs_index *ones;        /* the rows of the latest column, ascending */

    qs_incidence incidence;
    bool is_logicals;
} qs_flat_matrix;

/* The checks that one type of error lights (Hz for X errors), or the logicals that it flips. */
qseam_status qs_flat_matrix_init(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                                 bool logicals, qs_flat_matrix *matrix, qseam_error *error);

/* Fills `ones`, and returns their number. */
uint32_t qs_flat_matrix_column(const qs_flat_matrix *matrix, qs_index column);

/* The number of ones, in a time that grows only with the qubits outside grids. */
qs_index qs_flat_matrix_count(const qs_flat_matrix *matrix);

#endif
