/* A virtual dataset is a list of mappings, each from a selection in some source dataset to a
 * selection in its own. An endless mapping either grows with its source, or takes each block from
 * the next of a numbered series of sources. */
#include "base/integers.h"
#include "store/storage.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { MAX_DEPTH = 8, SPARE_DESCRIPTORS = 32 };

/* How far past the end of a series to look for a source that shows the end to be a gap. */
enum { LONGEST_GAP = 16 };

typedef struct source {
    const char *file_name, *dataset_name; /* as the mapping has them */
    int dimensions;
    hsize_t shape[H5S_MAX_RANK], values;
    qs_storage storage;
} source;

typedef struct search {
    qs_arena *arena;
    const qs_h5 *file;
    const char *path;
    hid_t dataset, layout;
    unsigned depth;
    qs_storage *storage;
    source *sources;
    size_t source_count, source_capacity;
    hsize_t shape[H5S_MAX_RANK];
    hid_t unmapped;    /* a selection of what no mapping has covered yet */
    bool can_be_short; /* false once a mapping covers everything */
} search;

/* In a name, "%%" is a percent sign, and "%b" is the source's number in a series. */
static qs_path expand(const char *name, hsize_t number) {
    qs_path path = {""};
    for (size_t used = 0; *name && used + 1 < sizeof path.text; name++) {
        bool escaped = *name == '%' && name[1];
        name += escaped;
        if (escaped && *name == 'b')
            used += (size_t)snprintf(path.text + used, sizeof path.text - used, "%llu",
                                     (unsigned long long)number);
        else
            path.text[used++] = *name;
    }
    return path;
}

static bool found_within(const char *folder, const char *origin, const char *name, qs_path *place) {
    *place = qs_path_within(folder, origin, name);
    return access(place->text, F_OK) == 0;
}

/* Looks where HDF5 does, in its order. */
static bool locate(const char *origin, const char *name, qs_path *place) {
    if (*name == '/' && found_within("", origin, name, place))
        return true;
    if (*name == '/')
        name = strrchr(name, '/') + 1;
    for (const char *rest = getenv("HDF5_VDS_PREFIX"); rest && *rest;) {
        qs_path folder;
        size_t length = strcspn(rest, ":");
        snprintf(folder.text, sizeof folder.text, "%.*s", (int)length, rest);
        if (found_within(folder.text, origin, name, place))
            return true;
        rest += length + (rest[length] != '\0');
    }
    qs_path real;
    return found_within("${ORIGIN}", origin, name, place) ||
           found_within("", origin, name, place) ||
           (realpath(origin, real.text) && found_within("${ORIGIN}", real.text, name, place));
}

/* HDF5 holds every source open, and takes one that it cannot open for an empty one. */
static bool can_open_more_files(void) {
    struct rlimit limit;
    int lowest_free = open("/dev/null", O_RDONLY | O_CLOEXEC);
    if (lowest_free < 0)
        return false;
    close(lowest_free);
    return getrlimit(RLIMIT_NOFILE, &limit) != 0 ||
           (rlim_t)lowest_free + SPARE_DESCRIPTORS < limit.rlim_cur;
}

static qseam_status inspect_source(const search *s, source *from, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_path origin = qs_path_of(s->dataset), place = origin;
    bool elsewhere = strcmp(from->file_name, ".") != 0;
    if (elsewhere && !locate(origin.text, from->file_name, &place))
        return QS_BAD_INPUT(error,
                            "its source file '%s' is missing; put it beside this file, or name "
                            "its folder in $HDF5_VDS_PREFIX",
                            from->file_name);
    if (!can_open_more_files())
        return QS_BAD_INPUT(error, "it has more source files than a process may open; raise "
                                   "`ulimit -n`");
    qs_h5 parent = {qs_h5_keep(&scratch, H5Iget_file_id(s->dataset)), origin.text}, file = parent;
    QS_TRY(qs_h5_read_status(parent.id, s->file, s->path, error));
    if (elsewhere)
        QS_TRY(qs_h5_open_source(s->arena, &parent, place.text, &file, error));
    if (!qs_h5_has(&file, from->dataset_name))
        return QS_BAD_INPUT(error, "its source file '%s' has no dataset %s; %s", from->file_name,
                            from->dataset_name, qs_h5_content_words(&file).text);
    hid_t dataset = qs_h5_keep(&scratch, H5Dopen2(file.id, from->dataset_name, H5P_DEFAULT));
    QS_TRY(qs_h5_read_status(dataset, &file, from->dataset_name, error));
    hid_t space = qs_h5_keep(&scratch, H5Dget_space(dataset));
    from->dimensions = H5Sget_simple_extent_dims(space, from->shape, NULL);
    from->values = (hsize_t)H5Sget_simple_extent_npoints(space);
    QS_TRY(qs_storage_find(s->arena, &file, from->dataset_name, dataset, s->depth + 1,
                           &from->storage, error));
    qs_storage_add_file(s->arena, s->storage, place.text);
    for (size_t i = 0; i < from->storage.file_count; i++)
        qs_storage_add_file(s->arena, s->storage, from->storage.files[i]);
    return QSEAM_OK;
}

/* Inspects each source once, however many mappings use it. */
static qseam_status find_source(search *s, size_t mapping, hsize_t number, const source **found,
                                qseam_error *error) {
    qs_path file = {""}, dataset = {""};
    H5Pget_virtual_filename(s->layout, mapping, file.text, sizeof file.text - 1);
    H5Pget_virtual_dsetname(s->layout, mapping, dataset.text, sizeof dataset.text - 1);
    file = expand(file.text, number);
    dataset = expand(dataset.text, number);
    for (size_t i = s->source_count; i-- > 0;) {
        *found = &s->sources[i];
        if (strcmp((*found)->file_name, file.text) == 0 &&
            strcmp((*found)->dataset_name, dataset.text) == 0)
            return QSEAM_OK;
    }
    source fresh = {.file_name = qs_arena_format(s->arena, "%s", file.text),
                    .dataset_name = qs_arena_format(s->arena, "%s", dataset.text)};
    if (!QS_RESERVE(s->arena, s->sources, s->source_capacity, s->source_count + 1) ||
        !fresh.file_name || !fresh.dataset_name)
        return QS_FAILED(error, "out of memory");
    QS_TRY(inspect_source(s, &fresh, error));
    s->sources[s->source_count] = fresh;
    *found = &s->sources[s->source_count++];
    return QSEAM_OK;
}

/* A selection of blocks that repeat without end along one axis. */
typedef struct pattern {
    int axis;
    hsize_t start[H5S_MAX_RANK], stride[H5S_MAX_RANK], count[H5S_MAX_RANK], block[H5S_MAX_RANK];
} pattern;

static bool is_endless(hid_t selection, pattern *p) {
    if (H5Sget_select_type(selection) != H5S_SEL_HYPERSLABS ||
        H5Sis_regular_hyperslab(selection) <= 0 ||
        H5Sget_regular_hyperslab(selection, p->start, p->stride, p->count, p->block) < 0)
        return false;
    for (int axis = 0; axis < H5Sget_simple_extent_ndims(selection); axis++) {
        if (p->block[axis] == H5S_UNLIMITED)
            p->block[axis] = p->stride[axis] = 1;
        else if (p->count[axis] != H5S_UNLIMITED)
            continue;
        p->axis = axis;
        return p->block[axis] > 0 && p->stride[axis] > 0;
    }
    return false;
}

/* How many positions before `end` the pattern takes on its endless axis. */
static hsize_t length_before(const pattern *p, hsize_t end) {
    hsize_t span = end - qs_min(end, p->start[p->axis]);
    hsize_t stride = p->stride[p->axis], block = p->block[p->axis];
    return span / stride * block + qs_min(block, span % stride);
}

/* Selects `length` such positions, from the start of a block on. */
static void select_part(hid_t selection, pattern p, hsize_t first_block, hsize_t length) {
    int axis = p.axis;
    p.start[axis] += first_block * p.stride[axis];
    p.count[axis] = length / p.block[axis];
    H5Sselect_hyperslab(selection, H5S_SELECT_SET, p.start, p.stride, p.count, p.block);
    p.start[axis] += p.count[axis] * p.stride[axis];
    p.count[axis] = 1;
    p.block[axis] = length % p.block[axis];
    H5Sselect_hyperslab(selection, H5S_SELECT_OR, p.start, p.stride, p.count, p.block);
}

/* A mapping of a whole source does not record the source's shape, and takes its first values. If
 * the source has grown by anything but rows, those are the wrong ones. */
static qseam_status require_same_rows(const source *from, hid_t target, hsize_t values,
                                      qseam_error *error) {
    hsize_t low[H5S_MAX_RANK] = {0}, high[H5S_MAX_RANK] = {0};
    int last = H5Sget_simple_extent_ndims(target) - 1;
    if (from->values <= values || from->dimensions < 2 || last < 1 ||
        H5Sget_select_bounds(target, low, high) < 0)
        return QSEAM_OK;
    hsize_t width = high[last] - low[last] + 1, its_width = from->shape[from->dimensions - 1];
    if (its_width <= width)
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        "%s in its source file '%s' has rows of width %llu, but is mapped to rows "
                        "of width %llu",
                        from->dataset_name, from->file_name, (unsigned long long)its_width,
                        (unsigned long long)width);
}

/* Gives the first and last row that a mapping takes, and fails if the source ends before. */
static qseam_status find_source_rows(const source *from, hid_t selection, hsize_t values,
                                     hsize_t rows[2], qseam_error *error) {
    hsize_t low[H5S_MAX_RANK] = {0}, high[H5S_MAX_RANK] = {from->shape[0] - 1};
    bool fits = from->values >= values;
    if (H5Sget_select_type(selection) == H5S_SEL_HYPERSLABS) {
        fits = H5Sget_simple_extent_ndims(selection) == from->dimensions &&
               H5Sget_select_bounds(selection, low, high) >= 0;
        for (int axis = 0; fits && axis < from->dimensions; axis++)
            fits = high[axis] < from->shape[axis];
    }
    rows[0] = low[0];
    rows[1] = high[0];
    if (!fits)
        return QS_BAD_INPUT(error,
                            "%s in its source file '%s' is smaller than the part that it takes "
                            "from there",
                            from->dataset_name, from->file_name);
    return QSEAM_OK;
}

/* Unless rows map one to one, this names all the rows that the mapping spans. */
static void inherit_unwritten(const search *s, const source *from, const hsize_t rows[2],
                              hid_t target) {
    hsize_t low[H5S_MAX_RANK] = {0}, high[H5S_MAX_RANK] = {0};
    H5Sget_select_bounds(target, low, high);
    bool row_for_row = high[0] - low[0] == rows[1] - rows[0];
    for (size_t i = 0; i < from->storage.unwritten_count; i++) {
        qs_range range = from->storage.unwritten[i];
        uint64_t first = qs_max(range.first, rows[0]);
        uint64_t end = qs_min(range.first + range.count, rows[1] + 1);
        if (first < end)
            qs_storage_add_unwritten(s->arena, s->storage,
                                     low[0] + (row_for_row ? first - rows[0] : 0),
                                     row_for_row ? low[0] + end - rows[0] : high[0] + 1);
    }
}

/* Both selections are finite. */
static qseam_status cover(search *s, const source *from, hid_t selection, hid_t target,
                          qseam_error *error) {
    hssize_t values = H5Sget_select_npoints(target);
    if (values <= 0)
        return QSEAM_OK;
    hsize_t rows[2];
    QS_TRY(find_source_rows(from, selection, (hsize_t)values, rows, error));
    if (H5Sget_select_type(selection) == H5S_SEL_ALL)
        QS_TRY(require_same_rows(from, target, (hsize_t)values, error));
    inherit_unwritten(s, from, rows, target);
    s->can_be_short &= H5Sget_select_type(target) == H5S_SEL_HYPERSLABS;
    if (!s->can_be_short || H5Sget_select_npoints(s->unmapped) <= 0)
        return QSEAM_OK;
    return qs_h5_read_status(H5Smodify_select(s->unmapped, H5S_SELECT_NOTB, target), s->file,
                             s->path, error);
}

/* HDF5 ends a series at its first missing source, and drops those after it without a word. */
static qseam_status follow_series(search *s, size_t mapping, hid_t selection, hid_t target,
                                  const pattern *blocks, qseam_error *error) {
    const source *from = NULL;
    hsize_t block = blocks->block[blocks->axis];
    hsize_t count = qs_max(1, qs_ceil_div(length_before(blocks, s->shape[blocks->axis]), block));
    for (hsize_t number = 0; number < count; number++) {
        QS_TRY(find_source(s, mapping, number, &from, error));
        select_part(target, *blocks, number, block);
        QS_TRY(cover(s, from, selection, target, error));
    }
    for (hsize_t gap = 1; gap <= LONGEST_GAP; gap++)
        if (find_source(s, mapping, count + gap, &from, error) == QSEAM_OK)
            return find_source(s, mapping, count, &from, error);
    return QSEAM_OK;
}

static qseam_status follow_mapping(search *s, size_t mapping, qseam_error *error) {
    QS_SCRATCH(scratch);
    pattern taken, placed;
    hid_t target = qs_h5_keep(&scratch, H5Pget_virtual_vspace(s->layout, mapping));
    QS_TRY(qs_h5_read_status(target, s->file, s->path, error));
    bool endless = is_endless(target, &placed);
    if (!endless && H5Sget_select_npoints(target) <= 0)
        return QSEAM_OK;
    hid_t selection = qs_h5_keep(&scratch, H5Pget_virtual_srcspace(s->layout, mapping));
    if (endless && !is_endless(selection, &taken))
        return follow_series(s, mapping, selection, target, &placed, error);
    const source *from = NULL;
    QS_TRY(find_source(s, mapping, 0, &from, error));
    if (endless) {
        hsize_t length = length_before(&taken, from->shape[taken.axis]);
        select_part(selection, taken, 0, length);
        select_part(target, placed, 0, length);
    }
    return cover(s, from, selection, target, error);
}

static qseam_status add_unmapped(const search *s, qseam_error *error) {
    QS_SCRATCH(scratch);
    if (!s->can_be_short || H5Sget_select_npoints(s->unmapped) <= 0)
        return QSEAM_OK;
    hssize_t blocks = H5Sget_select_hyper_nblocks(s->unmapped);
    QS_TRY(qs_h5_read_status(blocks, s->file, s->path, error));
    size_t dimensions = (size_t)H5Sget_simple_extent_ndims(s->unmapped);
    hsize_t *corners = QS_NEW(&scratch, hsize_t, 2 * dimensions * (size_t)blocks);
    QS_TRY(qs_arena_status(&scratch, error));
    H5Sget_select_hyper_blocklist(s->unmapped, 0, (hsize_t)blocks, corners);
    for (hssize_t i = 0; i < blocks; i++, corners += 2 * dimensions)
        qs_storage_add_unwritten(s->arena, s->storage, corners[0], corners[dimensions] + 1);
    return QSEAM_OK;
}

qseam_status qs_virtual_find(qs_arena *arena, const qs_h5 *file, const char *path, hid_t dataset,
                             hid_t layout, hid_t space, unsigned depth, qs_storage *storage,
                             qseam_error *error) {
    if (depth == MAX_DEPTH)
        return QS_BAD_INPUT(error, "virtual datasets nest %d deep, or form a circle", MAX_DEPTH);
    search s = {arena, file, path, dataset, layout, depth, storage, .unmapped = space};
    hsize_t origin[H5S_MAX_RANK] = {0};
    s.can_be_short = H5Sget_simple_extent_dims(space, s.shape, NULL) > 0 &&
                     H5Sselect_hyperslab(space, H5S_SELECT_SET, origin, NULL, s.shape, NULL) >= 0;
    size_t mappings = 0;
    QS_TRY(qs_h5_read_status(H5Pget_virtual_count(layout, &mappings), file, path, error));
    qseam_error place;
    qs_error_set(&place, "%s: %s is virtual", file->path, path);
    for (size_t i = 0; i < mappings; i++)
        QS_TRY(qs_error_at(follow_mapping(&s, i, error), place.message, error));
    return add_unmapped(&s, error);
}
