/* The attribute functions of store/hdf5.h. */
#include "store/hdf5.h"

#include <string.h>

typedef struct attribute {
    hid_t id, type;
} attribute;

/* Leaves `id` negative if there is no such attribute. */
static qseam_status open_scalar(qs_arena *arena, const qs_h5 *file, const char *name, bool is_text,
                                attribute *found, qseam_error *error) {
    htri_t exists = H5Aexists(file->id, name);
    *found = (attribute){H5I_INVALID_HID, H5I_INVALID_HID};
    if (exists <= 0)
        return qs_h5_read_status(exists, file, "its attributes", error);
    found->id = qs_h5_keep(arena, H5Aopen(file->id, name, H5P_DEFAULT));
    QS_TRY(qs_h5_read_status(found->id, file, name, error));
    found->type = qs_h5_keep(arena, H5Aget_type(found->id));
    H5T_class_t kind = H5Tget_class(found->type);
    bool fits = is_text ? kind == H5T_STRING : kind == H5T_INTEGER || kind == H5T_FLOAT;
    if (!fits || H5Sget_simple_extent_npoints(qs_h5_keep(arena, H5Aget_space(found->id))) != 1)
        return QS_BAD_INPUT(error, "%s: the attribute '%s' is not a single %s", file->path, name,
                            is_text ? "string" : "number");
    return QSEAM_OK;
}

qseam_status qs_h5_get_text(qs_arena *arena, const qs_h5 *file, const char *name,
                            const char **value, qseam_error *error) {
    QS_SCRATCH(scratch);
    attribute found;
    QS_TRY(open_scalar(&scratch, file, name, true, &found, error));
    if (found.id < 0)
        return QSEAM_OK;
    char *text = NULL;
    if (H5Tis_variable_str(found.type) > 0) {
        QS_TRY(qs_h5_read_status(H5Aread(found.id, found.type, &text), file, name, error));
        *value = qs_arena_format(arena, "%s", text ? text : "");
        H5free_memory(text);
        return qs_arena_status(arena, error);
    }
    *value = text = QS_NEW(arena, char, H5Tget_size(found.type) + 1);
    QS_TRY(qs_arena_status(arena, error));
    return qs_h5_read_status(H5Aread(found.id, found.type, text), file, name, error);
}

qseam_status qs_h5_get_number(const qs_h5 *file, const char *name, hid_t type, void *value,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    attribute found;
    QS_TRY(open_scalar(&scratch, file, name, false, &found, error));
    return qs_h5_read_status(found.id < 0 ? 0 : H5Aread(found.id, type, value), file, name, error);
}

qseam_status qs_h5_set_number(const qs_h5 *file, const char *name, hid_t type, const void *value,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t space = qs_h5_keep(&scratch, H5Screate(H5S_SCALAR));
    hid_t id =
        qs_h5_keep(&scratch, H5Acreate2(file->id, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    return qs_h5_write_status(id < 0 ? id : H5Awrite(id, type, value), file, error);
}

/* Fixed length. Variable-length strings lie in a heap without a checksum, where damage crashes
 * HDF5, and parallel HDF5 cannot write them. */
qseam_status qs_h5_set_text(const qs_h5 *file, const char *name, const char *value,
                            qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t type = qs_h5_keep(&scratch, H5Tcopy(H5T_C_S1));
    H5Tset_size(type, strlen(value) + 1);
    H5Tset_cset(type, H5T_CSET_UTF8);
    return qs_h5_set_number(file, name, type, value, error);
}
