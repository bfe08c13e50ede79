#include "store/storage.h"

#include "base/integers.h"
#include "store/lzf_filter.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Extends the last range to `end` if the new one starts within it, or just after. */
static bool join_last(qs_range *ranges, size_t count, uint64_t first, uint64_t end) {
    qs_range *last = count ? &ranges[count - 1] : NULL;
    if (!last || first < last->first || first > last->first + last->count)
        return false;
    last->count = qs_max(last->count, end - last->first);
    return true;
}

void qs_storage_add_unwritten(qs_arena *arena, qs_storage *s, uint64_t first, uint64_t end) {
    if (first < end && !join_last(s->unwritten, s->unwritten_count, first, end) &&
        QS_RESERVE(arena, s->unwritten, s->unwritten_capacity, s->unwritten_count + 1))
        s->unwritten[s->unwritten_count++] = (qs_range){first, end - first};
}

void qs_storage_add_file(qs_arena *arena, qs_storage *s, const char *path) {
    const char *copy = qs_arena_format(arena, "%s", path);
    if (copy && QS_RESERVE(arena, s->files, s->file_capacity, s->file_count + 1))
        s->files[s->file_count++] = copy;
}

static int compare_ranges(const void *left, const void *right) {
    const qs_range *a = left, *b = right;
    return (a->first > b->first) - (a->first < b->first);
}

static void sort_unwritten(qs_storage *s) {
    if (s->unwritten_count < 2)
        return;
    qsort(s->unwritten, s->unwritten_count, sizeof *s->unwritten, compare_ranges);
    size_t kept = 0;
    for (size_t i = 0; i < s->unwritten_count; i++) {
        qs_range range = s->unwritten[i];
        if (!join_last(s->unwritten, kept, range.first, range.first + range.count))
            s->unwritten[kept++] = range;
    }
    s->unwritten_count = kept;
}

qs_path qs_path_of(hid_t object) {
    qs_path path = {""};
    H5Fget_name(object, path.text, sizeof path.text);
    return path;
}

qs_path qs_path_within(const char *folder, const char *origin, const char *name) {
    static const char token[] = "${ORIGIN}";
    const char *slash = strrchr(origin, '/'), *start = "";
    int start_length = 0;
    if (!folder || *name == '/')
        folder = "";
    if (strncmp(folder, token, strlen(token)) == 0) {
        folder += strlen(token);
        start = slash ? origin : "./";
        start_length = slash ? (int)(slash + 1 - origin) : 2;
    }
    qs_path path;
    snprintf(path.text, sizeof path.text, "%.*s%s%s%s", start_length, start, folder,
             *folder ? "/" : "", name);
    return path;
}

/* External storage is a list of plain files, each with the next so many bytes. */
static qseam_status find_external(qs_arena *arena, const qs_h5 *file, const char *path,
                                  hid_t dataset, hid_t layout, uint64_t bytes, qs_storage *storage,
                                  qseam_error *error) {
    for (int i = 0; i < H5Pget_external_count(layout) && bytes > 0; i++) {
        qs_path name = {""};
        off_t offset = 0;
        hsize_t size = 0;
        QS_TRY(qs_h5_read_status(
            H5Pget_external(layout, i, sizeof name.text - 1, name.text, &offset, &size), file, path,
            error));
        qs_path place =
            qs_path_within(getenv("HDF5_EXTFILE_PREFIX"), qs_path_of(dataset).text, name.text);
        uint64_t part = qs_min(size, bytes), needed = (uint64_t)offset + part;
        struct stat status;
        if (stat(place.text, &status) != 0)
            return QS_BAD_INPUT(
                error,
                "%s: %s is stored in the external file '%s', which cannot be read: "
                "%s; HDF5 looks in $HDF5_EXTFILE_PREFIX, or else the working folder",
                file->path, path, place.text, strerror(errno));
        if (S_ISREG(status.st_mode) && (uint64_t)status.st_size < needed)
            return QS_BAD_INPUT(error,
                                "%s: %s is stored in the external file '%s', which is too short: "
                                "it has %" PRIu64 " bytes, and needs %" PRIu64,
                                file->path, path, place.text, (uint64_t)status.st_size, needed);
        qs_storage_add_file(arena, storage, place.text);
        bytes -= part;
    }
    return QSEAM_OK;
}

/* Moves to the next chunk in row-major order. Past the last one, at[0] is beyond the shape. */
static void next_chunk(hsize_t *at, const hsize_t *chunk, const hsize_t *shape, int dimensions) {
    int axis = dimensions - 1;
    for (; axis > 0 && at[axis] + chunk[axis] >= shape[axis]; axis--)
        at[axis] = 0;
    at[axis] += chunk[axis];
}

/* A chunk gets its place in the file when it is first written to. */
static qseam_status find_chunks(qs_arena *arena, const qs_h5 *file, const char *path, hid_t dataset,
                                hid_t layout, hid_t space, qs_storage *storage,
                                qseam_error *error) {
    hsize_t shape[H5S_MAX_RANK] = {0}, chunk[H5S_MAX_RANK] = {0}, at[H5S_MAX_RANK] = {0};
    hsize_t stored = 0;
    int dimensions = H5Sget_simple_extent_dims(space, shape, NULL);
    QS_TRY(qs_h5_read_status(H5Pget_chunk(layout, H5S_MAX_RANK, chunk), file, path, error));
    QS_TRY(qs_h5_read_status(H5Dget_num_chunks(dataset, space, &stored), file, path, error));
    double expected = 1;
    for (int axis = 0; axis < dimensions; axis++) {
        chunk[axis] = qs_max(1, chunk[axis]);
        expected *= (double)qs_ceil_div(shape[axis], chunk[axis]);
    }
    if ((double)stored >= expected)
        return QSEAM_OK;
    for (; stored > 0 && at[0] < shape[0]; next_chunk(at, chunk, shape, dimensions)) {
        hsize_t bytes = 0;
        if (H5Dget_chunk_storage_size(dataset, at, &bytes) >= 0 && bytes > 0)
            stored--;
        else
            qs_storage_add_unwritten(arena, storage, at[0], qs_min(at[0] + chunk[0], shape[0]));
    }
    qs_storage_add_unwritten(arena, storage, at[0], shape[0]);
    return QSEAM_OK;
}

static qseam_status require_filters(const qs_h5 *file, const char *path, hid_t layout,
                                    qseam_error *error) {
    for (int i = 0; i < H5Pget_nfilters(layout); i++) {
        char name[64] = "";
        H5Z_filter_t filter =
            H5Pget_filter2(layout, i, NULL, NULL, NULL, sizeof name - 1, name, NULL);
        if (!qs_filter_is_ready(filter))
            return QS_BAD_INPUT(error,
                                "%s: %s needs the filter '%s' (number %d), which this HDF5 lacks; "
                                "save it with gzip, or uncompressed",
                                file->path, path, name, (int)filter);
    }
    return QSEAM_OK;
}

qseam_status qs_storage_find(qs_arena *arena, const qs_h5 *file, const char *path, hid_t dataset,
                             unsigned depth, qs_storage *storage, qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t layout = qs_h5_keep(&scratch, H5Dget_create_plist(dataset));
    QS_TRY(qs_h5_read_status(layout, file, path, error));
    hid_t space = qs_h5_keep(&scratch, H5Dget_space(dataset));
    hid_t type = qs_h5_keep(&scratch, H5Dget_type(dataset));
    hsize_t shape[H5S_MAX_RANK] = {1};
    H5Sget_simple_extent_dims(space, shape, NULL);
    uint64_t bytes = (uint64_t)H5Sget_simple_extent_npoints(space) * H5Tget_size(type);
    if (strcmp(qs_path_of(dataset).text, qs_path_of(file->id).text) != 0)
        qs_storage_add_file(arena, storage, qs_path_of(dataset).text);
    QS_TRY(require_filters(file, path, layout, error));

    if (H5Pget_layout(layout) == H5D_VIRTUAL)
        QS_TRY(qs_virtual_find(arena, file, path, dataset, layout, space, depth, storage, error));
    else if (H5Pget_layout(layout) == H5D_CHUNKED)
        QS_TRY(find_chunks(arena, file, path, dataset, layout, space, storage, error));
    else if (H5Pget_external_count(layout) > 0)
        QS_TRY(find_external(arena, file, path, dataset, layout, bytes, storage, error));
    else if (bytes > 0 && H5Dget_storage_size(dataset) == 0)
        qs_storage_add_unwritten(arena, storage, 0, shape[0]);
    sort_unwritten(storage);
    return qs_arena_status(arena, error);
}
