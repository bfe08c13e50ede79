/* Moving shots between Stim's formats and HDF5, a batch at a time. These are local. */
#ifndef QS_FORMATS_STIM_CONVERT_H
#define QS_FORMATS_STIM_CONVERT_H

#include "formats/stim/formats.h"
#include "noise/noise.h"
#include "store/data_file.h"

typedef struct qs_conversion {
    qs_subject subject;
    qs_content content; /* any before the status */
    qs_channel channel; /* its types of error are converted; QS_NOISE_X for a stored model */
    const char *input, *output;
    qs_stim_format format;
    bool appended; /* in Stim's file, each shot's checks are followed by its observables */

    /* From Stim: the layers of a shot, or 0 for tables without that axis. */
    uint64_t layers;
    /* From Stim: a second file for the shots' observables, or NULL. */
    const char *observables;
    qs_stim_format observables_format;

    /* To Stim: where and how the HDF5 file keeps the rows. A NULL path means the usual one. */
    const char *dataset;
    qs_layout layout;
} qs_conversion;

/* Writes a shots file, or for predictions and corrections a result file. */
qseam_status qs_convert_from_stim(const qs_conversion *job, uint64_t *shots, qs_warnings *warnings,
                                  qseam_error *error);

/* Where a file has detectors in place of syndromes, those are written. Detectors are worked out
 * from measurements if need be, and the reverse. It warns of absent data, and of unsolved shots,
 * which Stim's formats cannot show. */
qseam_status qs_convert_to_stim(const qs_conversion *job, qs_warnings *warnings,
                                qseam_error *error);

static inline bool qs_is_result(qs_content content) {
    return content == QS_PREDICTIONS || content == QS_CORRECTIONS;
}

static inline bool qs_is_over_checks(qs_content content) {
    return content == QS_SYNDROMES || content == QS_DETECTORS || content == QS_MEASUREMENTS;
}

#endif
