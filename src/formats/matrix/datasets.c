/* HDF5: dense datasets in any group, or the scaffold of one of qseam's code files. */
#include "store/datasets.h"
#include "formats/matrix/catalogue.h"
#include "formats/matrix/readers.h"
#include "store/code_file.h"

#include <string.h>

enum { SLAB_CELLS = 1 << 20 };

static qseam_status read_code(qs_arena *arena, const char *path, qs_matrix_file *file,
                              qseam_error *error) {
    qs_code code;
    const char *origin = NULL;
    QS_TRY(qs_code_read(arena, path, &code, &origin, error));
    const qs_scaffold *scaffold = &code.scaffold;
    *file = (qs_matrix_file){.as = {[QS_HX] = {.matrix = scaffold->hx},
                                    [QS_HZ] = {.matrix = scaffold->hz},
                                    [QS_LX] = {.matrix = scaffold->lx},
                                    [QS_LZ] = {.matrix = scaffold->lz}},
                             .names = "a code file"};
    return QSEAM_OK;
}

typedef struct listing {
    qs_catalogue catalogue;
    qseam_status status;
    qseam_error *error;
} listing;

/* Soft and external links are not followed. */
static herr_t list_link(hid_t root, const char *name, const H5L_info_t *link, void *context) {
    listing *list = context;
    if (link->type != H5L_TYPE_HARD)
        return 0;
    QS_SCRATCH(scratch);
    hid_t object = qs_h5_keep(&scratch, H5Oopen(root, name, H5P_DEFAULT));
    if (object < 0 || H5Iget_type(object) == H5I_DATASET)
        list->status = qs_catalogue_add(&list->catalogue, name, list->error);
    return list->status != QSEAM_OK;
}

static qseam_status read_slab(const qs_h5 *file, const char *name, const qs_h5_dataset *dataset,
                              hsize_t first, hsize_t rows, double *values, qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t in_file = qs_h5_keep(&scratch, H5Dget_space(dataset->id)), in_memory = H5S_ALL;
    if (dataset->dimensions == 2) {
        hsize_t start[2] = {first, 0}, size[2] = {rows, dataset->shape[1]};
        in_memory = qs_h5_keep(&scratch, H5Screate_simple(2, size, NULL));
        H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, size, NULL);
    }
    return qs_h5_read_status(
        H5Dread(dataset->id, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values), file,
        name, error);
}

static qseam_status read_dataset(qs_arena *arena, const qs_h5 *file, const char *name,
                                 qs_sparse *matrix, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_ones ones = {.entries.arena = &scratch};
    qs_h5_dataset dataset;
    const char *place = qs_arena_format(&scratch, "%s: %s", file->path, name);
    double *values = QS_NEW(&scratch, double, SLAB_CELLS);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_h5_open_dataset(&scratch, file, name, &dataset, error));
    uint64_t width = dataset.shape[dataset.dimensions - 1];
    uint64_t height = dataset.dimensions == 1 ? width > 0 : dataset.shape[0];
    QS_TRY(qs_error_at(qs_ones_set_dense_shape(&ones, height, width, error), place, error));
    for (uint64_t first = 0, rows; first < height && width > 0; first += rows) {
        rows = qs_min(SLAB_CELLS / width, height - first);
        QS_TRY(read_slab(file, name, &dataset, first, rows, values, error));
        for (uint64_t i = 0; i < rows * width; i++)
            if (values[i] != 0)
                QS_TRY(qs_error_at(qs_ones_put(&ones, (int64_t)(first + i / width),
                                               (int64_t)(i % width), values[i], error),
                                   place, error));
    }
    return qs_ones_finish(arena, &ones, matrix, error);
}

qseam_status qs_read_datasets(qs_arena *arena, const char *path, qs_matrix_file *file,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5 opened;
    const char *format = "";
    *file = (qs_matrix_file){0};
    QS_TRY(qs_h5_open(&scratch, path, &opened, error));
    QS_TRY(qs_h5_get_text(&scratch, &opened, "format", &format, error));
    if (strcmp(format, QS_CODE_FORMAT) == 0)
        return read_code(arena, path, file, error);
    listing list = {{.arena = &scratch, .file = file}, QSEAM_OK, error};
    QS_TRY(qs_h5_read_status(H5Lvisit(opened.id, H5_INDEX_NAME, H5_ITER_INC, list_link, &list),
                             &opened, "its groups", error));
    QS_TRY(qs_error_at(list.status, path, error));
    for (qs_matrix_role role = 0; role < QS_MATRIX_ROLES; role++) {
        const char *name = qs_catalogue_member(&list.catalogue, role);
        if (name)
            QS_TRY(read_dataset(arena, &opened, name, &file->as[role].matrix, error));
    }
    return QSEAM_OK;
}
