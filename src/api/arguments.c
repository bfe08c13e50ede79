#include "api/arguments.h"

#include "base/choice.h"
#include "noise/shot_sampler.h"

#include <inttypes.h>

#define ENDS_WITH(type, field)                                                                     \
    _Static_assert(offsetof(type, field) + sizeof(uint64_t) == sizeof(type),                       \
                   #type " must end with a field of 8 bytes, named here")
ENDS_WITH(qseam_source, alist);
ENDS_WITH(qseam_matrix, column);
ENDS_WITH(qseam_batch, weights);
ENDS_WITH(qseam_noise, circuit);
ENDS_WITH(qseam_method, context);
ENDS_WITH(qseam_job, list_failures);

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

static qseam_status validate_shape(const qseam_matrix *matrix, uint32_t longest_side,
                                   qseam_error *error) {
    if (qs_max(matrix->rows, matrix->columns) > longest_side)
        return QS_BAD_INPUT(error, "it is %" PRIu64 " x %" PRIu64 "; the limit for each side is %u",
                            matrix->rows, matrix->columns, longest_side);
    if (matrix->count > QS_SPARSE_LIMIT)
        return QS_BAD_INPUT(error, "it has %" PRIu64 " ones; the limit is %u", matrix->count,
                            QS_SPARSE_LIMIT);
    if (matrix->count && (!matrix->row || !matrix->column))
        return QS_BAD_INPUT(error, "it has %" PRIu64 " ones, but a NULL array", matrix->count);
    return QSEAM_OK;
}

qseam_status qs_matrix_from(qs_arena *arena, const qseam_matrix *given, uint32_t longest_side,
                            qs_sparse *sparse, qseam_error *error) {
    QS_SCRATCH(scratch);
    qseam_matrix m = QSEAM_MATRIX_DEFAULTS;
    QS_TRY(qs_adopt("qseam_matrix", &m, given, error));
    QS_TRY(validate_shape(&m, longest_side, error));
    qs_entries entries = {.arena = &scratch};
    for (uint64_t i = 0; i < m.count && !scratch.refused; i++) {
        if (m.row[i] >= m.rows || m.column[i] >= m.columns)
            return QS_BAD_INPUT(error,
                                "the entry (%" PRIu64 ", %" PRIu64 ") lies outside %" PRIu64
                                " x %" PRIu64 " (indices count from 0)",
                                m.row[i], m.column[i], m.rows, m.columns);
        qs_entries_add(&entries, (uint32_t)m.row[i], (uint32_t)m.column[i]);
    }
    uint32_t row = 0, column = 0;
    if (qs_entries_find_repeat(&entries, &row, &column))
        return QS_BAD_INPUT(error, "the entry (%u, %u) is listed twice", row, column);
    return qs_sparse_from_entries(arena, &entries, (uint32_t)m.rows, (uint32_t)m.columns, sparse,
                                  error);
}

qseam_status qs_noise_from(qs_arena *arena, const qseam_noise *given, qs_noise *noise,
                           qs_subject *subject, qseam_error *error) {
    qseam_noise n = QSEAM_NOISE_DEFAULTS;
    QS_TRY(qs_adopt("qseam_noise", &n, given, error));
    QS_TRY(require_probability("p", n.p, error));
    QS_TRY(require_probability("erasure", n.erasure, error));
    QS_TRY(require_probability("q", n.q < 0 ? 0 : n.q, error));
    QS_TRY(require_range("cycles", n.cycles, 0, QS_MAX_CYCLES, error));
    *noise = (qs_noise){.p = n.p, n.erasure, n.seed, n.cycles, n.q < 0 ? n.p : n.q};
    QS_TRY(qs_choose("noise", qs_channel_names, n.channel, &noise->channel, error));
    return qs_add_circuit_of_noise(arena, n.circuit, noise, subject, error);
}

qseam_status qs_method_from(const qseam_method *given, qseam_method *method, qseam_error *error) {
    *method = (qseam_method)QSEAM_METHOD_DEFAULTS;
    if (!given)
        method->decoder = NULL;
    return qs_adopt("qseam_method", method, given, error);
}

qseam_status qs_options_from(const qseam_method *given, qs_decoder_options *options,
                             qseam_error *error) {
    qseam_method method;
    QS_TRY(qs_method_from(given, &method, error));
    return qs_options_of_method(&method, options, error);
}

qseam_option qseam_option_at(size_t number) {
    QS_EACH_OPTION (option)
        if ((size_t)(option - qs_option_table) == number)
            return (qseam_option){.name = qs_option_name(option),
                                  .help = option->flag.help,
                                  .fallback = qs_flag_default(&option->flag),
                                  .decoders = option->decoders ? option->decoders
                                                               : QS_DECODER_BIT(QS_DECODERS) - 1};
    return (qseam_option){0};
}

qseam_status qs_job_from(const qseam_job *given, qseam_job *job, qseam_error *error) {
    *job = (qseam_job)QSEAM_JOB_DEFAULTS;
    QS_TRY(qs_adopt("qseam_job", job, given, error));
    if (!(job->checkpoint_seconds >= 0))
        return QS_BAD_INPUT(error, "the checkpoint interval is %g s; it must be 0 or more",
                            job->checkpoint_seconds);
    job->seconds_before =
        job->seconds_before > 0 && job->seconds_before < 1e9 ? job->seconds_before : 0;
    return require_range("batch", job->batch, 0, QS_MAX_BATCH, error);
}

qseam_status qs_batch_from(const qseam_batch *given, qseam_batch *batch, qseam_error *error) {
    *batch = (qseam_batch)QSEAM_BATCH_DEFAULTS;
    QS_TRY(qs_adopt("qseam_batch", batch, given, error));
    return require_range("layers", batch->layers, 0, QS_MAX_CYCLES + 1, error);
}

qseam_status qs_pauli_from(qseam_errors errors, qs_pauli *pauli, qseam_error *error) {
    if (errors != QSEAM_X_ERRORS && errors != QSEAM_Z_ERRORS)
        return QS_BAD_INPUT(error,
                            "the type of error is %d; expected QSEAM_X_ERRORS or QSEAM_Z_ERRORS",
                            (int)errors);
    *pauli = errors == QSEAM_X_ERRORS ? QS_X_ERRORS : QS_Z_ERRORS;
    return QSEAM_OK;
}
