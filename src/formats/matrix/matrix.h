/* Matrix files, recognised by their content. docs/formats.md lists the formats and limits. */
#ifndef QS_FORMATS_MATRIX_MATRIX_H
#define QS_FORMATS_MATRIX_MATRIX_H

#include "base/sparse.h"
#include "formats/input.h"

/* What a matrix is for. Archives (NPZ, JSON, HDF5) and dense text can say so by name. */
typedef enum qs_matrix_role {
    QS_HX,
    QS_HZ,
    QS_LX,
    QS_LZ,
    QS_UNNAMED,
    QS_MATRIX_ROLES
} qs_matrix_role;

extern const char *const qs_matrix_role_names[];

/* A matrix, with what its file leaves open. */
typedef struct qs_stored_matrix {
    qs_sparse matrix; /* `start` is NULL if the file has no such matrix */
    bool either_way;  /* an alist file, read as if rows came first, may mean the transpose */
} qs_stored_matrix;

typedef struct qs_matrix_file {
    qs_stored_matrix as[QS_MATRIX_ROLES];
    char names[160]; /* an archive's first few, for messages */

    /* What text shows of how it holds both types of check. */
    bool from_paulis;         /* Hx and Hz are its X and Z strings, which may also be logicals */
    bool by_position;         /* it has two matrices, and only their order tells Hx from Hz */
    bool has_bar;             /* the rows of its one matrix have two parts, as in [X|Z] */
    uint32_t rows_before_gap; /* of its one matrix, if just one gap parts its rows, or else 0 */

    /* Comments speak of Z before the first rows, and of X after the first break in them. Together
     * these reverse the order of two matrices without names. */
    bool first_seems_z, second_seems_x;
} qs_matrix_file;

qseam_status qs_matrix_file_read(qs_arena *arena, const char *path, qs_matrix_file *file,
                                 qseam_error *error);

/* The same for an open input, which cannot be HDF5. The path is that of a regular file, or NULL. */
qseam_status qs_matrix_file_parse(qs_arena *arena, qs_input *input, const char *path,
                                  qs_matrix_file *file, qseam_error *error);

/* Gives the file an Hx and an Hz, or fails. A single matrix is taken to be a symplectic [X|Z], or
 * else to be Hx and Hz with a blank line between them. */
qseam_status qs_matrix_file_pair(qs_arena *arena, qs_matrix_file *file, qseam_error *error);

/* The matrix that has the role, or else the file's only one. */
qseam_status qs_matrix_file_pick(const qs_matrix_file *file, qs_matrix_role role,
                                 qs_stored_matrix *stored, qseam_error *error);

/* Reads the one matrix that a file holds, as the checks of a classical code. An alist file is
 * turned so that the bits outnumber the checks; a square one is taken to list columns first, as
 * the format's definition has it. */
qseam_status qs_read_matrix(qs_arena *arena, const char *path, qs_sparse *matrix,
                            qseam_error *error);

#endif
