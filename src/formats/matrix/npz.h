/* The members of an NPZ file, which is a zip archive of NPY arrays, as inputs. */
#ifndef QS_FORMATS_MATRIX_NPZ_H
#define QS_FORMATS_MATRIX_NPZ_H

#include "formats/matrix/catalogue.h"

typedef struct zip qs_zip;

/* These name members as numpy does, without ".npy". */
bool qs_zip_has(qs_zip *zip, const char *name);
qseam_status qs_zip_member(qs_arena *arena, qs_zip *zip, const char *name, qs_input *input,
                           qseam_error *error);

/* Reads the arrays that scipy.sparse.save_npz wrote. */
qseam_status qs_parse_scipy(qs_arena *arena, qs_zip *zip, qs_sparse *matrix, qseam_error *error);

#endif
