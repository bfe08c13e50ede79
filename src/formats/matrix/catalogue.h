/* Finding the matrices of an archive among its members, by their names. */
#ifndef QS_FORMATS_MATRIX_CATALOGUE_H
#define QS_FORMATS_MATRIX_CATALOGUE_H

#include "formats/matrix/matrix.h"

enum { QS_MAX_MEMBERS = 10000 };

/* Set `arena` and `file`, and zero the rest. */
typedef struct qs_catalogue {
    qs_arena *arena;
    qs_matrix_file *file; /* whose `names` it fills */
    const char *name[QS_MATRIX_ROLES];
    const char *rarer_name[QS_MATRIX_ROLES]; /* the first with a less usual name for each role */
    unsigned rarer_count[QS_MATRIX_ROLES];
    const char *first;
    unsigned count;
} qs_catalogue;

/* The role that a name such as H_X or checks/X stands for, or QS_MATRIX_ROLES. */
qs_matrix_role qs_role_named(const char *name);

/* The name may be a path with slashes. Fails if an earlier member has the same role. */
qseam_status qs_catalogue_add(qs_catalogue *catalogue, const char *name, qseam_error *error);

/* The member to read for a role, or NULL. An archive's only member needs no particular name. */
const char *qs_catalogue_member(const qs_catalogue *catalogue, qs_matrix_role role);

#endif
