#include "api/arguments.h"

#include "base/choice.h"

#include <inttypes.h>
#include <stdlib.h>

#define ENDS_WITH(type, field)                                                                     \
    _Static_assert(offsetof(type, field) + sizeof(uint64_t) == sizeof(type),                       \
                   #type " must end with a field of 8 bytes, named here")
ENDS_WITH(qseam_source, alist);
ENDS_WITH(qseam_matrix, column);
ENDS_WITH(qseam_batch, stop);
ENDS_WITH(qseam_noise, seed);
ENDS_WITH(qseam_method, isa);
ENDS_WITH(qseam_job, force);

qseam_status qs_adopt(const char *name, void *defaults, const void *given, qseam_error *error) {
    if (!given)
        return QSEAM_OK;
    size_t known = *(const size_t *)defaults, size = *(const size_t *)given;
    if (size <= sizeof size || size > known || size % sizeof(uint64_t))
        return QS_BAD_INPUT(error,
                            "the %s has size %zu; fill it with its defaults macro, from headers no "
                            "newer than qseam " QS_VERSION,
                            name, size);
    memcpy((size_t *)defaults + 1, (const size_t *)given + 1, size - sizeof size);
    return QSEAM_OK;
}

static qseam_status require_probability(const char *name, double p, qseam_error *error) {
    return p >= 0 && p <= 1 ? QSEAM_OK
                            : QS_BAD_INPUT(error, "%s is %g; it must be from 0 to 1", name, p);
}

static qseam_status require_range(const char *name, uint64_t value, unsigned least, unsigned most,
                                  qseam_error *error) {
    if (value < least || value > most)
        return QS_BAD_INPUT(error, "%s is %" PRIu64 "; it must be from %u to %u", name, value,
                            least, most);
    return QSEAM_OK;
}

qseam_status qs_noise_from(const qseam_noise *given, qs_noise *noise, qseam_error *error) {
    qseam_noise n = QSEAM_NOISE_DEFAULTS;
    QS_TRY(qs_adopt("qseam_noise", &n, given, error));
    QS_TRY(require_probability("p", n.p, error));
    QS_TRY(require_probability("erasure", n.erasure, error));
    *noise = (qs_noise){.p = n.p, .erasure = n.erasure, .seed = n.seed};
    return qs_choose("noise", qs_channel_names, n.channel, &noise->channel, error);
}

qseam_status qs_options_from(const qseam_method *given, qs_decoder_options *options,
                             qseam_error *error) {
    qseam_method method = QSEAM_METHOD_DEFAULTS;
    QS_TRY(qs_adopt("qseam_method", &method, given, error));
    QS_TRY(require_probability("p", method.p < 0 ? 0 : method.p, error));
    QS_TRY(require_range("rounds", method.rounds, 1, QS_MAX_ROUNDS, error));
    QS_TRY(require_range("threads", method.threads, 1, QS_MAX_THREADS, error));
    *options = qs_decoder_defaults();
    options->p = method.p;
    options->rounds = (uint32_t)method.rounds;
    options->threads = (uint32_t)method.threads;
    QS_TRY(qs_choose("decoder", qs_decoder_names, method.decoder, &options->kind, error));
    QS_TRY(qs_choose("patch decoder", qs_patch_names, method.patch, &options->patch, error));
    QS_TRY(qs_choose("outer decoder", qs_outer_names, method.outer, &options->outer, error));
    return qs_isa_choose(method.isa ? method.isa : getenv("QSEAM_ISA"), &options->isa, error);
}

qseam_status qs_job_from(const qseam_job *given, qseam_job *job, qseam_error *error) {
    *job = (qseam_job)QSEAM_JOB_DEFAULTS;
    QS_TRY(qs_adopt("qseam_job", job, given, error));
    if (!(job->checkpoint_seconds >= 0))
        return QS_BAD_INPUT(error, "the checkpoint interval is %g s; it must be 0 or more",
                            job->checkpoint_seconds);
    return require_range("batch", job->batch, 0, QS_MAX_BATCH, error);
}

qseam_status qs_batch_from(const qseam_batch *given, qseam_batch *batch, qseam_error *error) {
    *batch = (qseam_batch)QSEAM_BATCH_DEFAULTS;
    return qs_adopt("qseam_batch", batch, given, error);
}

qseam_status qs_pauli_from(qseam_errors errors, qs_pauli *pauli, qseam_error *error) {
    if (errors != QSEAM_X_ERRORS && errors != QSEAM_Z_ERRORS)
        return QS_BAD_INPUT(error,
                            "the type of error is %d; expected QSEAM_X_ERRORS or QSEAM_Z_ERRORS",
                            (int)errors);
    *pauli = errors == QSEAM_X_ERRORS ? QS_X_ERRORS : QS_Z_ERRORS;
    return QSEAM_OK;
}
