/* Moving shots between Stim's formats and HDF5, a batch at a time. These are local. */
#ifndef QS_FORMATS_STIM_CONVERT_H
#define QS_FORMATS_STIM_CONVERT_H

#include "formats/stim/formats.h"
#include "store/data_file.h"

typedef struct qs_conversion {
    const qs_code *code;
    qs_content content; /* any but the status */
    qs_pauli pauli;
    const char *input, *output;
    qs_stim_format format;
    bool appended; /* in Stim's file, each syndrome is followed by its observables */

    /* From Stim: a second file for the syndromes' observables, or NULL. */
    const char *observables;
    qs_stim_format observables_format;

    /* To Stim: where and how the HDF5 file keeps the rows. A NULL path means the usual one. */
    const char *dataset;
    qs_layout layout;
} qs_conversion;

/* Writes a shots file, or for predictions and corrections a result file. */
qseam_status qs_convert_from_stim(const qs_conversion *job, uint64_t *shots, qseam_error *error);

/* Stim's formats have no status, so *unsolved counts the results whose status is not 0. */
qseam_status qs_convert_to_stim(const qs_conversion *job, uint64_t *unsolved, qseam_error *error);

/* What both directions share. */

static inline bool qs_is_result(qs_content content) {
    return content == QS_PREDICTIONS || content == QS_CORRECTIONS;
}

static inline qs_stim_shape qs_stim_shape_of(const qs_conversion *job) {
    qs_index appended = job->appended ? job->code->scaffold.lx.rows : 0;
    bool logical = job->content == QS_OBSERVABLES || job->content == QS_PREDICTIONS;
    const char *letter = job->content == QS_SYNDROMES ? "D" : logical ? "L" : "M";
    return (qs_stim_shape){
        job->format,
        qs_content_bits((qs_subject){.code = job->code}, job->content, job->pauli) + appended,
        appended, *letter};
}

/* The shots in a batch of about a megabyte. */
static inline size_t qs_stim_batch(qs_stim_shape shape) {
    size_t shots = qs_ceil_div(1 << 20, qs_bytes_for(shape.bits) + 8);
    return shape.format == QS_PTB64 ? qs_ceil_div(shots, QS_PTB64_GROUP) * QS_PTB64_GROUP : shots;
}

#endif
