#include "store/noise_record.h"

qseam_status qs_noise_write(const qs_h5 *file, const void *noise, qseam_error *error) {
    const qs_noise *n = noise;
    QS_TRY(qs_h5_set_text(file, "noise", qs_channel_names[n->channel], error));
    QS_TRY(qs_h5_set_number(file, "p", H5T_NATIVE_DOUBLE, &n->p, error));
    QS_TRY(qs_h5_set_number(file, "erasure", H5T_NATIVE_DOUBLE, &n->erasure, error));
    if (n->cycles) {
        QS_TRY(qs_h5_set_number(file, "cycles", H5T_NATIVE_UINT64, &n->cycles, error));
        QS_TRY(qs_h5_set_number(file, "q", H5T_NATIVE_DOUBLE, &n->q, error));
    }
    return qs_h5_set_number(file, "seed", H5T_NATIVE_UINT64, &n->seed, error);
}

/* In a user's own file the attribute `noise` may mean anything, so an unknown value is ignored. */
static qseam_status read_channel(const qs_h5 *file, qs_channel *channel, qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *noise = "";
    qseam_status status = qs_h5_get_text(&scratch, file, "noise", &noise, error);
    if (strcmp(noise, qs_channel_names[QS_NOISE_DEPOLARIZING]) == 0)
        *channel = QS_NOISE_DEPOLARIZING;
    return status == QSEAM_FAILED ? status : QSEAM_OK;
}

/* Does nothing if the rate is known already. If the file lacks it, or its value is outside [0, 1],
 * it stays negative. */
static qseam_status read_rate(const qs_h5 *file, const char *name, double *rate,
                              qseam_error *error) {
    if (*rate < 0)
        QS_TRY(qs_h5_get_number(file, name, H5T_NATIVE_DOUBLE, rate, error));
    *rate = *rate >= 0 && *rate <= 1 ? *rate : -1;
    return QSEAM_OK;
}

qseam_status qs_assume_noise_of_shots(const qs_shots_file *shots, qs_decoder_options *options,
                                      qseam_error *error) {
    const qs_h5 *file = &shots->file;
    if (!options->has_channel)
        QS_TRY(read_channel(file, &options->channel, error));
    QS_TRY(read_rate(file, "p", &options->p, error));
    if (shots->layers > 1)
        QS_TRY(read_rate(file, "q", &options->q, error));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (options->p < 0 && shots->syndromes[pauli].path && !shots->priors[pauli].path)
            return QS_BAD_INPUT(error,
                                "the %s decoder needs an error rate, and %s records none from 0 to "
                                "1; give it with --p",
                                qs_decoder_names[options->kind], file->path);
    if (shots->layers > 1 && options->p < 0 && options->q < 0)
        return QS_BAD_INPUT(
            error,
            "the global decoder needs the chance of a wrong outcome, and %s records "
            "none from 0 to 1; give it with --q",
            file->path);
    return QSEAM_OK;
}
