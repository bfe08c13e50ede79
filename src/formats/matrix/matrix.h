/* Matrix files, recognised by their content. docs/formats.md lists the formats and limits. */
#ifndef QS_FORMATS_MATRIX_MATRIX_H
#define QS_FORMATS_MATRIX_MATRIX_H

#include "base/sparse.h"
#include "formats/input.h"

/* What a matrix is for. Archives (NPZ, JSON, HDF5) say so by name; other files do not. */
typedef enum qs_role { QS_HX, QS_HZ, QS_LX, QS_LZ, QS_UNNAMED, QS_ROLES } qs_role;

extern const char *const qs_role_names[];

/* A matrix, with what its file leaves open. */
typedef struct qs_stored_matrix {
    qs_sparse matrix; /* `start` is NULL if the file has no such matrix */
    bool either_way;  /* an alist file, read as if rows came first, may mean the transpose */
} qs_stored_matrix;

typedef struct qs_matrix_file {
    qs_stored_matrix as[QS_ROLES];
    char names[160]; /* an archive's first few, for messages */
} qs_matrix_file;

qseam_status qs_matrix_file_read(qs_arena *arena, const char *path, qs_matrix_file *file,
                                 qseam_error *error);

/* The same for an open input, but without HDF5. The path is NULL unless it leads to a regular file.
 */
qseam_status qs_matrix_file_parse(qs_arena *arena, qs_input *input, const char *path,
                                  qs_matrix_file *file, qseam_error *error);

/* The matrix that has the role, or else the file's only one. */
qseam_status qs_matrix_file_pick(const qs_matrix_file *file, qs_role role, qs_stored_matrix *stored,
                                 qseam_error *error);

/* Reads the one matrix that a file holds, as the checks of a classical code. An alist file is
 * turned so that the bits outnumber the checks; a square one is taken to list columns first, as
 * the format's definition has it. */
qseam_status qs_read_matrix(qs_arena *arena, const char *path, qs_sparse *matrix,
                            qseam_error *error);

#endif
