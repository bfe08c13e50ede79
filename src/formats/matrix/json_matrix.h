/* The forms that one matrix can take in JSON. */
#ifndef QS_FORMATS_MATRIX_JSON_MATRIX_H
#define QS_FORMATS_MATRIX_JSON_MATRIX_H

#include "formats/matrix/matrix.h"

#include <jansson.h>

/* A list of rows, each of which lists either its qubits or all of its bits. */
bool qs_json_is_rows(const json_t *value);

/* An object with scipy's arrays: indptr and indices, or row and col. */
bool qs_json_is_sparse(const json_t *value);

/* Whether this is what scipy calls one of those arrays, or the data or the shape. */
bool qs_json_names_array(const char *name);

/* A list of Pauli strings, or of rows such as "0110". */
bool qs_json_is_strings(const json_t *value);

/* Reads any of these into the file's matrix for the role. Pauli strings that have no role give Hx
 * and Hz. `qubits` is the document's "n", or NULL. */
qseam_status qs_json_read_matrix(qs_arena *arena, const json_t *value, const json_t *qubits,
                                 qs_matrix_role role, qs_matrix_file *file, qseam_error *error);

#endif
