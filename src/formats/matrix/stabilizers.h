/* A code given by its stabilizers, as Pauli strings or as a symplectic matrix [X|Z]. Each must be
 * all X or all Z. Their order is kept, signs are dropped, and identities are left out. */
#ifndef QS_FORMATS_MATRIX_STABILIZERS_H
#define QS_FORMATS_MATRIX_STABILIZERS_H

#include "formats/matrix/matrix.h"
#include "formats/matrix/ones.h"
#include "formats/text.h"

/* Set both `entries.arena`, and zero the rest. */
typedef struct qs_stabilizers {
    qs_ones of_type[2]; /* at QS_HX and QS_HZ */
    uint32_t count, qubits;
} qs_stabilizers;

/* Adds a string such as "-XIX_", "x i x i" or "X,I,X,I". */
qseam_status qs_stabilizers_add(qs_stabilizers *list, qs_chars paulis, qseam_error *error);

qseam_status qs_stabilizers_finish(qs_arena *arena, qs_stabilizers *list, qs_sparse *hx,
                                   qs_sparse *hz, qseam_error *error);

/* Whether the text is mostly Pauli letters. A string with a typing error then gets an error
 * message, and is not skipped as a title. */
bool qs_resembles_paulis(qs_chars text);

/* Reads the rest of the text: a string a line, or a list of them as Python prints it. */
qseam_status qs_parse_paulis(qs_arena *arena, qs_text_reader *text, qs_matrix_file *file,
                             qseam_error *error);

/* The matrix must have an even number of columns. */
qseam_status qs_split_symplectic(qs_arena *arena, const qs_sparse *matrix, qs_sparse *hx,
                                 qs_sparse *hz, qseam_error *error);

#endif
