#include "store/noise_record.h"

#include "base/choice.h"

#include <inttypes.h>

qseam_status qs_noise_write(const qs_h5 *file, qs_subject subject, const qs_noise *n,
                            qseam_error *error) {
    QS_TRY(qs_h5_set_number(file, "seed", H5T_NATIVE_UINT64, &n->seed, error));
    if (!subject.code)
        return QSEAM_OK;
    QS_TRY(qs_h5_set_text(file, "noise", qs_channel_names[n->channel], error));
    QS_TRY(qs_h5_set_number(file, "p", H5T_NATIVE_DOUBLE, &n->p, error));
    QS_TRY(qs_h5_set_number(file, "erasure", H5T_NATIVE_DOUBLE, &n->erasure, error));
    if (!n->cycles)
        return QSEAM_OK;
    QS_TRY(qs_h5_set_number(file, "cycles", H5T_NATIVE_UINT64, &n->cycles, error));
    return subject.circuit ? qs_h5_set_text(file, "circuit",
                                            qs_name_of_style(&subject.circuit->style).text, error)
                           : qs_h5_set_number(file, "q", H5T_NATIVE_DOUBLE, &n->q, error);
}

/* In a user's own file the attribute may be anything, such as a circuit's whole text. */
qseam_status qs_assume_circuit_of_shots(qs_shots_file *shots, qs_decoder_options *options,
                                        qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *text = NULL;
    qs_circuit_style style;
    if (*options->circuit || shots->layers == 0)
        return QSEAM_OK;
    if (qs_h5_get_text(&scratch, &shots->file, "circuit", &text, error) == QSEAM_FAILED)
        return QSEAM_FAILED;
    if (text && qs_parse_circuit_style(text, &style, error) == QSEAM_OK)
        memcpy(options->circuit, qs_name_of_style(&style).text, sizeof options->circuit);
    else if (text)
        qs_warn(&shots->warnings,
                "%s: the attribute circuit is \"%.40s\", which names no rates, and is ignored; for "
                "circuit noise give --circuit",
                shots->file.path, text);
    return QSEAM_OK;
}

/* In a user's own file the attribute `noise` may mean anything, so an unknown value is no error. It
 * matters only if the file has both types of error. */
static qseam_status read_channel(qs_shots_file *shots, bool of_circuit, qs_channel *channel,
                                 qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *noise = "";
    uint32_t known = 0;
    if (qs_h5_get_text(&scratch, &shots->file, "noise", &noise, error) == QSEAM_FAILED)
        return QSEAM_FAILED;
    if (strcmp(noise, qs_channel_names[QS_NOISE_DEPOLARIZING]) == 0)
        *channel = QS_NOISE_DEPOLARIZING;
    if (of_circuit) {
        bool keeps_z =
            shots->observables[QS_Z_ERRORS].path && !shots->observables[QS_X_ERRORS].path;
        *channel = strcmp(noise, "z") == 0 || (keeps_z && strcmp(noise, "x") != 0) ? QS_NOISE_Z
                                                                                   : QS_NOISE_X;
        return QSEAM_OK;
    }
    if (*noise && qs_choose("noise", qs_channel_names, noise, &known, error) != QSEAM_OK &&
        shots->syndromes[QS_X_ERRORS].path && shots->syndromes[QS_Z_ERRORS].path)
        qs_warn(
            &shots->warnings,
            "%s: the attribute noise is \"%.40s\", which is none of ours, so X and Z errors are "
            "taken to be independent; if they are not, give --noise depolarizing",
            shots->file.path, noise);
    return QSEAM_OK;
}

/* Does nothing if the rate is known already. If the file lacks it, or its value is outside [0, 1],
 * it stays negative. */
static qseam_status read_rate(qs_shots_file *shots, const char *name, double *rate,
                              qseam_error *error) {
    if (*rate >= 0)
        return QSEAM_OK;
    double found = -1;
    QS_TRY(qs_h5_get_number(&shots->file, name, H5T_NATIVE_DOUBLE, &found, error));
    if (found >= 0 && found <= 1)
        *rate = found;
    else if (found != -1)
        qs_warn(&shots->warnings, "%s: the attribute %s is %g, which is no chance, and is ignored",
                shots->file.path, name, found);
    return QSEAM_OK;
}

static void compare_cycles(qs_shots_file *shots) {
    double cycles = -1;
    qseam_error unread;
    if (qs_h5_get_number(&shots->file, "cycles", H5T_NATIVE_DOUBLE, &cycles, &unread) == QSEAM_OK &&
        cycles >= 0 && cycles + 1 != (double)shots->layers)
        qs_warn(&shots->warnings,
                "%s: the attribute cycles is %g, but shots have %" PRIu64 " layers, and T cycles "
                "make T + 1; the last layer is taken to be the one without noise",
                shots->file.path, cycles, (uint64_t)shots->layers);
}

qseam_status qs_assume_noise_of_shots(qs_shots_file *shots, qs_decoder_options *options,
                                      qseam_error *error) {
    const qs_h5 *file = &shots->file;
    if (!QS_GIVEN(options, channel))
        QS_TRY(read_channel(shots, *options->circuit, &options->channel, error));
    QS_TRY(read_rate(shots, "p", &options->p, error));
    if (shots->layers > 0)
        compare_cycles(shots);
    if (shots->layers > 1 && !*options->circuit)
        QS_TRY(read_rate(shots, "q", &options->q, error));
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

bool qs_noise_read(const qs_h5 *file, qs_noise *noise) {
    QS_SCRATCH(scratch);
    qseam_error unread;
    const char *channel = qs_channel_names[noise->channel];
    const struct {
        const char *name;
        double *value;
    } rates[] = {{"p", &noise->p}, {"q", &noise->q}, {"erasure", &noise->erasure}};
    bool is_valid =
        H5Aexists(file->id, "seed") > 0 &&
        qs_h5_get_number(file, "seed", H5T_NATIVE_UINT64, &noise->seed, &unread) == QSEAM_OK &&
        qs_h5_get_text(&scratch, file, "noise", &channel, &unread) == QSEAM_OK &&
        qs_choose("noise", qs_channel_names, channel, &noise->channel, &unread) == QSEAM_OK;
    for (size_t i = 0; i < QS_COUNT(rates) && is_valid; i++)
        is_valid = qs_h5_get_number(file, rates[i].name, H5T_NATIVE_DOUBLE, rates[i].value,
                                    &unread) == QSEAM_OK &&
                   *rates[i].value >= 0 && *rates[i].value <= 1;
    return is_valid;
}
