#include "store/datasets.h"

#include "base/integers.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { CHUNK_CACHE = 32 << 20, MAX_CHUNK_CACHE = 1 << 30, CHUNK_SLOTS = 65521 };

/* Each source of a virtual dataset gets a cache of its own, so they divide this. */
enum { SOURCE_CACHES = 256 << 20, SOURCE_SLOTS = 4093 };

qseam_status qs_h5_new_array(qs_arena *arena, const qs_h5 *file, const char *path, hid_t type,
                             int dimensions, const hsize_t *shape, const void *fill, hid_t *dataset,
                             qseam_error *error) {
    hid_t space = qs_h5_keep(arena, H5Screate_simple(dimensions, shape, NULL));
    hid_t links = qs_h5_keep(arena, H5Pcreate(H5P_LINK_CREATE));
    hid_t layout = qs_h5_keep(arena, H5Pcreate(H5P_DATASET_CREATE));
    H5Pset_create_intermediate_group(links, true);
    H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(layout, fill ? H5D_FILL_TIME_ALLOC : H5D_FILL_TIME_NEVER);
    H5Pset_obj_track_times(layout, false);
    if (fill)
        H5Pset_fill_value(layout, type, fill);
    *dataset =
        qs_h5_keep(arena, H5Dcreate2(file->id, path, type, space, links, layout, H5P_DEFAULT));
    return qs_h5_write_status(*dataset, file, error);
}

qseam_status qs_h5_new_dataset(qs_arena *arena, const qs_h5 *file, const char *path, hid_t type,
                               uint64_t rows, uint64_t columns, const void *fill, hid_t *dataset,
                               qseam_error *error) {
    return qs_h5_new_array(arena, file, path, type, columns == QS_H5_VECTOR ? 1 : 2,
                           (hsize_t[]){rows, columns}, fill, dataset, error);
}

qs_h5_words qs_h5_shape_words(const qs_h5_dataset *dataset) {
    qs_h5_words words = {"("};
    for (int axis = 0; axis < dataset->dimensions; axis++) {
        size_t used = strlen(words.text);
        snprintf(words.text + used, sizeof words.text - used, "%llu%s",
                 (unsigned long long)dataset->shape[axis],
                 axis + 1 < dataset->dimensions ? ", " : ")");
    }
    return words;
}

/* Room for a whole row of chunks, so that reading row after row inflates each chunk once. */
static void set_chunk_cache(hid_t access, const qs_h5_dataset *dataset) {
    QS_SCRATCH(scratch);
    hid_t layout = qs_h5_keep(&scratch, H5Dget_create_plist(dataset->id));
    hsize_t chunk[QS_H5_MAX_DIMENSIONS] = {1, 1, 1};
    if (H5Pget_layout(layout) == H5D_VIRTUAL)
        H5Pset_chunk_cache(access, SOURCE_SLOTS,
                           SOURCE_CACHES / qs_max(1, dataset->storage.file_count), 0);
    if (H5Pget_layout(layout) != H5D_CHUNKED ||
        H5Pget_chunk(layout, QS_H5_MAX_DIMENSIONS, chunk) < 0)
        return;
    int last = dataset->dimensions == 3 ? 2 : 1;
    double bytes = (double)chunk[0] * (double)(last == 2 ? chunk[1] : 1) *
                   (double)(dataset->shape[last] + chunk[last]) *
                   (double)H5Tget_size(dataset->type);
    H5Pset_chunk_cache(access, CHUNK_SLOTS,
                       CHUNK_CACHE + (bytes < MAX_CHUNK_CACHE ? (size_t)bytes : MAX_CHUNK_CACHE),
                       0);
}

static qseam_status describe(qs_arena *arena, const qs_h5 *file, const char *path,
                             int most_dimensions, qs_h5_dataset *dataset, qseam_error *error) {
    if (H5Iget_type(dataset->id) != H5I_DATASET)
        return QS_BAD_INPUT(error, "%s: %s is not a dataset; %s", file->path, path,
                            qs_h5_content_words(file).text);
    hid_t space = qs_h5_keep(arena, H5Dget_space(dataset->id));
    dataset->type = qs_h5_keep(arena, H5Dget_type(dataset->id));
    QS_TRY(qs_h5_read_status(space < 0 ? space : dataset->type, file, path, error));
    H5T_class_t kind = H5Tget_class(dataset->type);
    dataset->is_integer = kind == H5T_INTEGER;
    dataset->is_bool = kind == H5T_ENUM || kind == H5T_BITFIELD;
    if (!dataset->is_integer && !dataset->is_bool && kind != H5T_FLOAT)
        return QS_BAD_INPUT(error, "%s: %s does not hold numbers", file->path, path);
    dataset->dimensions = H5Sget_simple_extent_ndims(space);
    if (dataset->dimensions < 1 || dataset->dimensions > most_dimensions)
        return QS_BAD_INPUT(error, "%s: %s has %d dimensions; expected 1 %s %d", file->path, path,
                            dataset->dimensions, most_dimensions == 2 ? "or" : "to",
                            most_dimensions);
    H5Sget_simple_extent_dims(space, dataset->shape, NULL);
    return qs_storage_find(arena, file, path, dataset->id, 0, &dataset->storage, error);
}

/* Fails if the path passes through a link that leads nowhere. */
static qseam_status require_link_targets(const qs_h5 *file, const char *path, qseam_error *error) {
    for (size_t end = 1; end <= strlen(path); end++) {
        char prefix[1024], value[1024] = "";
        const char *target_file = "this file", *target = value;
        H5L_info_t link;
        snprintf(prefix, sizeof prefix, "%.*s", (int)end, path);
        if ((!path[end] || path[end] == '/') &&
            H5Lget_info(file->id, prefix, &link, H5P_DEFAULT) >= 0 && link.type != H5L_TYPE_HARD &&
            link.u.val_size < sizeof value &&
            H5Lget_val(file->id, prefix, value, sizeof value, H5P_DEFAULT) >= 0 &&
            (link.type == H5L_TYPE_SOFT ||
             H5Lunpack_elink_val(value, link.u.val_size, NULL, &target_file, &target) >= 0) &&
            H5Oexists_by_name(file->id, prefix, H5P_DEFAULT) <= 0)
            return QS_BAD_INPUT(error, "%s: %s is a link to %s in %s, which cannot be found",
                                file->path, prefix, target, target_file);
    }
    return QSEAM_OK;
}

qseam_status qs_h5_open_array(qs_arena *arena, const qs_h5 *file, const char *path,
                              int most_dimensions, qs_h5_dataset *dataset, qseam_error *error) {
    if (!qs_h5_has(file, path))
        return QS_BAD_INPUT(error, "%s has no dataset %s; %s", file->path, path,
                            qs_h5_content_words(file).text);
    QS_TRY(require_link_targets(file, path, error));
    hid_t access = qs_h5_keep(arena, H5Pcreate(H5P_DATASET_ACCESS));
    *dataset = (qs_h5_dataset){.id = H5Oopen(file->id, path, H5P_DEFAULT), .shape = {1, 1, 1}};
    QS_TRY(qs_h5_read_status(dataset->id, file, path, error));
    qseam_status status = describe(arena, file, path, most_dimensions, dataset, error);
    /* The cache is set on opening, and depends on the chunks. */
    if (status == QSEAM_OK)
        set_chunk_cache(access, dataset);
    H5Oclose(dataset->id);
    QS_TRY(status);
    dataset->id = qs_h5_keep(arena, H5Dopen2(file->id, path, access));
    return qs_h5_read_status(dataset->id, file, path, error);
}

qseam_status qs_h5_open_dataset(qs_arena *arena, const qs_h5 *file, const char *path,
                                qs_h5_dataset *dataset, qseam_error *error) {
    return qs_h5_open_array(arena, file, path, 2, dataset, error);
}

void qs_warn_unwritten(qs_warnings *warnings, const qs_h5 *file, const char *path,
                       const qs_h5_dataset *dataset, bool by_shot) {
    enum { MOST_LISTED = 5 };
    const qs_storage *storage = &dataset->storage;
    qs_h5_words list = {""};
    uint64_t total = 0;
    for (size_t i = 0; i < storage->unwritten_count; i++) {
        qs_range range = storage->unwritten[i];
        size_t used = strlen(list.text), room = sizeof list.text - used;
        total += range.count;
        if (i < MOST_LISTED && range.count == 1)
            snprintf(list.text + used, room, "%s%" PRIu64, i ? ", " : "", range.first);
        else if (i < MOST_LISTED)
            snprintf(list.text + used, room, "%s%" PRIu64 " to %" PRIu64, i ? ", " : "",
                     range.first, range.first + range.count - 1);
        else if (i == MOST_LISTED)
            snprintf(list.text + used, room, " and more");
    }
    if (total > 0)
        qs_warn(warnings,
                "%s: data of %s was never written for %s %s (%" PRIu64 " of %" PRIu64
                "), and reads as the fill value, usually zeros",
                file->path, path, by_shot ? "shots" : "columns", list.text, total,
                (uint64_t)dataset->shape[0]);
}
