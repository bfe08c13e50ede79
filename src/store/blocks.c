#include "store/blocks.h"

#include "base/integers.h"

#include <inttypes.h>
#include <stdio.h>

enum { AXES = 3, BUFFER_BYTES = 1 << 19 };

qs_h5_words qs_row_words(const qs_dataset_view *view, qs_row_set rows, size_t row) {
    qs_h5_words words;
    int used = snprintf(words.text, sizeof words.text, "shot %" PRIu64,
                        rows.shots.first + row / rows.layers.count);
    if (view->has_layers)
        snprintf(words.text + used, sizeof words.text - (size_t)used, ", layer %" PRIu64,
                 rows.layers.first + row % rows.layers.count);
    return words;
}

/* The selections in the file and in memory have the same shape, which HDF5 maps fastest. */
qseam_status qs_block_move(const qs_dataset_view *view, qs_row_set rows, qs_range columns,
                           qs_buffer buffer, bool writing, qseam_error *error) {
    QS_SCRATCH(scratch);
    if (qs_row_count(rows) == 0 || columns.count == 0)
        return QSEAM_OK;
    const qs_range ranges[AXES] = {rows.shots, rows.layers, columns};
    const bool has[AXES] = {view->has_shots, view->has_layers, view->has_columns};
    hsize_t start[AXES] = {0}, size[AXES] = {0}, offset[AXES] = {0}, whole[AXES] = {0};
    int axes = 0;
    for (int axis = 0; axis < AXES; axis++) {
        start[axes] = ranges[axis].first;
        whole[axes] = size[axes] = ranges[axis].count;
        axes += has[axis];
    }
    /* Without columns in the file, memory needs their axis only if its rows have gaps. */
    int last = axes - view->has_columns;
    int axes_in_memory = last + (view->has_columns || buffer.stride > 1);
    whole[last] = buffer.stride;
    offset[last] = buffer.offset;
    hid_t id = view->data->id, in_file = qs_h5_keep(&scratch, H5Dget_space(id));
    hid_t in_memory = qs_h5_keep(&scratch, H5Screate_simple(axes_in_memory, whole, NULL));
    H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, size, NULL);
    H5Sselect_hyperslab(in_memory, H5S_SELECT_SET, offset, NULL, size, NULL);
    if (writing)
        return qs_h5_write_status(
            H5Dwrite(id, buffer.type, in_memory, in_file, H5P_DEFAULT, buffer.data), view->file,
            error);
    return qs_h5_read_status(H5Dread(id, buffer.type, in_memory, in_file, H5P_DEFAULT, buffer.data),
                             view->file, view->path, error);
}

typedef struct reader {
    const qs_dataset_view *view;
    qs_row_set rows;
    const qs_column_reading *job;
    char *buffer;
    size_t value_bytes, capacity; /* `capacity` counts values */
    uint64_t widest_gap;
} reader;

/* How many unwanted values cost about as much as one more call to the system. HDF5 converts all
 * that it reads, and has only slow routines for half precision and for foreign byte orders. */
static uint64_t widest_gap(hid_t stored, hid_t wanted) {
    size_t bytes = H5Tget_size(stored);
    if (H5Tequal(stored, wanted) > 0)
        return 4096 / bytes;
    bool slow =
        H5Tget_order(stored) != H5T_ORDER_LE || (H5Tget_class(stored) == H5T_FLOAT && bytes < 4);
    return slow ? 16 : 256;
}

/* Hands over what the buffer holds of the ranges in `which`. */
static qseam_status hand_over(const reader *r, size_t first_row, size_t row_count, qs_range columns,
                              qs_range which, qseam_error *error) {
    for (size_t row = 0; row < row_count; row++) {
        for (size_t i = which.first; i < which.first + which.count; i++) {
            qs_range range = r->job->ranges[i];
            uint64_t first = qs_max(range.first, columns.first);
            uint64_t end = qs_min(range.first + range.count, columns.first + columns.count);
            size_t at = row * columns.count + (first - columns.first);
            qs_read_values read = {
                r->buffer + at * r->value_bytes, first_row + row, i, {first, end - first}};
            if (first < end)
                QS_TRY(r->job->take(r->job->context, &read, error));
        }
    }
    return QSEAM_OK;
}

/* Reads columns that fit the buffer, for as many rows at a time as it holds. */
static qseam_status read_columns(const reader *r, qs_range columns, qs_range which,
                                 qseam_error *error) {
    qs_range shots = r->rows.shots, layers = r->rows.layers;
    size_t room = r->capacity / columns.count, shot_step = qs_max(1, room / layers.count);
    qs_buffer buffer = {r->buffer, r->job->type, 0, columns.count};
    for (uint64_t shot = 0; shot < shots.count; shot += shot_step) {
        for (uint64_t layer = 0; layer < layers.count; layer += room) {
            qs_row_set part = {{shots.first + shot, qs_min(shot_step, shots.count - shot)},
                               {layers.first + layer, qs_min(room, layers.count - layer)}};
            QS_TRY(qs_block_move(r->view, part, columns, buffer, false, error));
            QS_TRY(hand_over(r, shot * layers.count + layer, qs_row_count(part), columns, which,
                             error));
        }
    }
    return QSEAM_OK;
}

/* Takes the ranges from which->first on that lie close enough to be read in one call, and returns
 * the columns that they span. Whole rows adjoin in the file, so if little is left at the ends of a
 * row, that is read too. */
static qs_range next_cover(const reader *r, qs_range *which) {
    const qs_range *ranges = r->job->ranges + which->first;
    uint64_t first = ranges[0].first, end = first + ranges[0].count;
    for (which->count = 1; which->first + which->count < r->job->range_count; which->count++) {
        qs_range next = ranges[which->count];
        if (next.first < end || next.first - end > r->widest_gap ||
            next.first + next.count - first > r->capacity)
            break;
        end = next.first + next.count;
    }
    const qs_h5_dataset *data = r->view->data;
    uint64_t width = r->view->has_columns ? data->shape[data->dimensions - 1] : 1;
    bool whole = width - (end - first) <= r->widest_gap && width <= r->capacity;
    return whole ? (qs_range){0, width} : (qs_range){first, end - first};
}

qseam_status qs_block_gather(const qs_dataset_view *view, qs_row_set rows,
                             const qs_column_reading *gathering, qseam_error *error) {
    QS_SCRATCH(scratch);
    if (qs_row_count(rows) == 0 || gathering->range_count == 0)
        return QSEAM_OK;
    size_t value_bytes = H5Tget_size(gathering->type);
    uint64_t width = view->has_columns ? view->data->shape[view->data->dimensions - 1] : 1;
    size_t most = BUFFER_BYTES / value_bytes;
    size_t capacity = qs_min(most, qs_min(most, width) * qs_min(most, qs_row_count(rows)));
    size_t bytes = capacity * value_bytes + 8;
    reader r = {view,
                rows,
                gathering,
                QS_NEW(&scratch, char, bytes),
                value_bytes,
                capacity,
                widest_gap(view->data->type, gathering->type)};
    QS_TRY(qs_arena_status(&scratch, error));
    for (qs_range which = {0}; which.first < gathering->range_count; which.first += which.count) {
        qs_range cover = next_cover(&r, &which);
        for (uint64_t done = 0; done < cover.count; done += capacity)
            QS_TRY(read_columns(
                &r, (qs_range){cover.first + done, qs_min(capacity, cover.count - done)}, which,
                error));
    }
    return QSEAM_OK;
}
