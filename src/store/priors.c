#include "store/priors.h"

#include "store/blocks.h"

#include <float.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

qseam_status qs_priors_open(qs_arena *arena, const qs_h5 *file, const char *path, uint64_t shots,
                            qs_index qubits, qs_priors *priors, qseam_error *error) {
    *priors = (qs_priors){.file = *file, .path = path};
    const qs_h5_dataset *data = &priors->data;
    QS_TRY(qs_h5_open_array(arena, file, path, QS_H5_MAX_DIMENSIONS, &priors->data, error));
    if (data->is_integer || data->is_bool)
        return QS_BAD_INPUT(error, "%s: %s holds %s; expected floats from 0 to 1", file->path, path,
                            data->is_bool ? "bools" : "integers");
    priors->by_shot = data->dimensions == 2;
    bool fits = priors->by_shot ? data->shape[0] == shots && data->shape[1] == qubits
                                : data->dimensions == 1 && data->shape[0] == qubits;
    bool transposed = priors->by_shot && data->shape[0] == qubits && data->shape[1] == shots;
    if (!fits)
        return QS_BAD_INPUT(error,
                            "%s: %s has the shape %s; expected (%" PRIu64
                            ") for [qubit], or (%" PRIu64 ", %" PRIu64 ") for [shot, qubit]%s",
                            file->path, path, qs_h5_shape_words(data).text, qubits, shots, qubits,
                            transposed ? ". It looks transposed" : "");
    if (data->storage.unwritten_count > 0)
        return QS_BAD_INPUT(error, "%s: data of %s was never written, first for %s %" PRIu64,
                            file->path, path, priors->by_shot ? "shot" : "qubit",
                            data->storage.unwritten[0].first);
    return QSEAM_OK;
}

typedef struct reading {
    const qs_priors *priors;
    uint64_t first_shot;
    const qs_range *ranges;
    const size_t *starts; /* of each range, in a row */
    float *rows;
    size_t stride;
    bool as_doubles;
} reading;

static qseam_status refuse(const reading *r, const qs_read_values *read, size_t at, double value,
                           qseam_error *error) {
    char shot[32] = "";
    if (r->priors->by_shot)
        snprintf(shot, sizeof shot, "shot %" PRIu64 ", ", r->first_shot + read->row);
    return QS_BAD_INPUT(
        error, "%s: %s holds %.15g at %squbit %" PRIu64 "; expected a probability from 0 to 1",
        r->priors->file.path, r->priors->path, value, shot, read->columns.first + at);
}

/* A chance of exactly 0 or 1 means certainty, so rounding to a float must not produce one. */
static float narrow(double chance) {
    float rounded = (float)chance;
    if (rounded == 0 && chance > 0)
        return FLT_MIN;
    return rounded == 1 && chance < 1 ? 1 - FLT_EPSILON / 2 : rounded;
}

static qseam_status take(void *context, const qs_read_values *read, qseam_error *error) {
    const reading *r = context;
    float *to = r->rows + read->row * r->stride + r->starts[read->range] +
                (read->columns.first - r->ranges[read->range].first);
    for (size_t i = 0; i < read->columns.count; i++) {
        double value =
            r->as_doubles ? ((const double *)read->values)[i] : ((const float *)read->values)[i];
        if (!(value >= 0 && value <= 1))
            return refuse(r, read, i, value, error);
        to[i] = narrow(value);
    }
    return QSEAM_OK;
}

qseam_status qs_priors_read(const qs_priors *priors, qs_range shots, const qs_range *qubits,
                            size_t range_count, float *rows, size_t stride, qseam_error *error) {
    QS_SCRATCH(scratch);
    size_t *starts = QS_NEW(&scratch, size_t, range_count + 1);
    QS_TRY(qs_arena_status(&scratch, error));
    for (size_t i = 0; i < range_count; i++)
        starts[i + 1] = starts[i] + qubits[i].count;
    bool as_doubles = H5Tget_size(priors->data.type) > sizeof(float);
    reading r = {priors, shots.first, qubits, starts, rows, stride, as_doubles};
    qs_dataset_view view = {&priors->file,   priors->path, &priors->data,
                            priors->by_shot, false,        true};
    qs_row_set stored = {{shots.first, priors->by_shot ? shots.count : shots.count > 0}, {0, 1}};
    qs_column_reading job = {qubits, range_count, as_doubles ? H5T_NATIVE_DOUBLE : H5T_NATIVE_FLOAT,
                             take, &r};
    QS_TRY(qs_block_gather(&view, stored, &job, error));
    for (size_t shot = stored.shots.count; shot < shots.count; shot++)
        memcpy(rows + shot * stride, rows, starts[range_count] * sizeof *rows);
    return QSEAM_OK;
}
