#include "decoding/options.h"

#include <math.h>

const char *const qs_decoder_names[] = {"staged", "belief", "global", NULL};

qs_decoder_options qs_decoder_defaults(void) {
    qs_staged_options staged = qs_staged_defaults();
    return (qs_decoder_options){QS_STAGED,
                                staged.patch,
                                staged.outer,
                                .p = -1,
                                .q = -1,
                                .rounds = staged.rounds,
                                .tries = 1,
                                .window = -1,
                                .buffer = -1,
                                .isa = staged.isa,
                                .threads = staged.threads};
}

static qseam_status require_global(qs_decoder_kind kind, bool is_needed, const char *task,
                                   qseam_error *error) {
    if (kind == QS_GLOBAL || !is_needed)
        return QSEAM_OK;
    return QS_BAD_INPUT(error, "the %s decoder cannot %s; choose the decoder global",
                        qs_decoder_names[kind], task);
}

qseam_status qs_require_able(qs_decoder_kind kind, qs_demands demands, qseam_error *error) {
    QS_TRY(require_global(kind, demands.layers, "decode the layers of noisy cycles", error));
    return require_global(kind, demands.confidence, "say how sure it is of a shot", error);
}

static qseam_status complete_staged(const qs_decoder_options *options, qseam_error *error) {
    if (options->kind == QS_BELIEF && options->p < 0)
        return QS_BAD_INPUT(error, "the belief decoder needs an error rate; give it as p");
    return QSEAM_OK;
}

static qseam_status complete_global(qs_decoder_options *options, const qs_code *code,
                                    const qs_batch_form *form, qseam_error *error) {
    QS_EACH_TYPE (pauli, form)
        if (options->p < 0 && !form->priors[pauli])
            return QS_BAD_INPUT(
                error, "the global decoder needs an error rate or priors; give the rate as p");
    options->q = options->q < 0 ? options->p : options->q;
    if (options->q < 0 && form->layers > 1)
        return QS_BAD_INPUT(error, "the global decoder needs the chance of a wrong outcome, which "
                                   "priors do not give; give it as q");
    qs_windows usual = qs_default_windows(code);
    options->window = options->window < 0 ? usual.window : options->window;
    options->buffer = options->buffer < 0 ? usual.buffer : options->buffer;
    return QSEAM_OK;
}

qseam_status qs_complete_options(qs_decoder_options *options, qs_subject subject,
                                 const qs_batch_form *form, qs_demands demands,
                                 qseam_error *error) {
    if (options->kind == QS_USUAL_DECODER)
        options->kind = qs_usual_decoder(subject, demands);
    QS_TRY(require_global(options->kind, subject.stored,
                          "decode a detector error model or a check matrix", error));
    QS_TRY(qs_require_able(options->kind, demands, error));
    QS_TRY(require_global(options->kind, qs_has_priors(form), "use priors", error));
    if (options->kind != QS_GLOBAL)
        return complete_staged(options, error);
    if (subject.code)
        return complete_global(options, subject.code, form, error);
    if (demands.layers)
        return QS_BAD_INPUT(error, "a detector error model or a check matrix has no layers; each "
                                   "shot is one row over all its detectors");
    options->p = options->q = -1;
    options->window = 1;
    options->buffer = 0;
    return QSEAM_OK;
}

void qs_match_resources(qs_team *team, qs_decoder_options *options) {
    if (options->kind == QS_STAGED || options->kind == QS_BELIEF)
        return;
    uint64_t least[] = {options->threads, options->isa};
    qs_team_reduce(team, QS_MIN_UINT64, least, QS_COUNT(least));
    options->threads = (uint32_t)least[0];
    options->isa = (qs_isa)least[1];
}

qs_staged_options qs_staged_options_of(const qs_decoder_options *options, const qs_batch_form *form,
                                       qs_pauli pauli) {
    return (qs_staged_options){options->kind == QS_BELIEF, options->patch,  options->outer,
                               qs_flip_rate(options),      options->rounds, options->isa,
                               options->threads,           form->max_shots, form->erasures[pauli],
                               form->corrections};
}

/* The two types inform each other through sum-product, so without rounds they are decoded apart. */
qs_global_options qs_global_options_of(const qs_decoder_options *options,
                                       const qs_batch_form *form) {
    bool joint = options->channel == QS_NOISE_DEPOLARIZING && qs_type_count(form) == QS_PAULIS &&
                 options->rounds > 0;
    return (qs_global_options){
        {fmax(0, qs_flip_rate(options)), form->layers > 1 ? options->q : 0, joint},
        options->rounds,
        options->tries,
        {(uint32_t)options->window, (uint32_t)options->buffer},
        options->isa,
        options->threads};
}
