#include "job/report.h"

#include "job/memory.h"

#include <jansson.h>
#include <stdlib.h>

static const char *const phase_names[QS_PHASES] = {
    [QS_STAGE_PREPASS] = "prepass",   [QS_STAGE_PATCHES] = "patches",
    [QS_STAGE_EXCHANGE] = "exchange", [QS_STAGE_REGIONS] = "regions",
    [QS_STAGE_OUTER] = "outer",       [QS_WEIGHING] = "weights",
    [QS_GROWING] = "growth",          [QS_PHASE_DECODE] = "decode",
    [QS_PHASE_SETUP] = "setup",       [QS_PHASE_READ] = "read",
    [QS_PHASE_VERIFY] = "verify",     [QS_PHASE_WRITE] = "write",
    [QS_PHASE_TOTAL] = "total"};

/* What each rank measures: nanoseconds for each phase, and then these. */
enum { BYTES_SENT = QS_PHASES, PEAK_MEMORY, MEASURES };

typedef struct spread {
    uint64_t least[MEASURES], sum[MEASURES];
    double most[MEASURES];
    uint32_t ranks;
} spread;

static spread gather(const qs_report *report) {
    qs_team *world = report->groups->world;
    spread s = {.least = {[BYTES_SENT] = report->bytes_sent, [PEAK_MEMORY] = qs_memory_peak()},
                .ranks = world->size};
    for (unsigned i = 0; i < MEASURES; i++) {
        if (i < QS_PHASES)
            s.least[i] = (uint64_t)(1e9 * report->seconds[i]);
        s.most[i] = (double)(s.sum[i] = s.least[i]);
    }
    qs_team_reduce(world, QS_MIN_UINT64, s.least, MEASURES);
    qs_team_reduce(world, QS_SUM_UINT64, s.sum, MEASURES);
    qs_team_reduce(world, QS_MAX_DOUBLE, s.most, MEASURES);
    return s;
}

static json_t *seconds_spread(const spread *s, unsigned i) {
    return json_pack("{sf sf sf}", "min", (double)s->least[i] / 1e9, "mean",
                     (double)s->sum[i] / 1e9 / s->ranks, "max", s->most[i] / 1e9);
}

static json_t *bytes_spread(const spread *s, unsigned i) {
    return json_pack("{sI sI sI sI}", "min", (json_int_t)s->least[i], "mean",
                     (json_int_t)(s->sum[i] / s->ranks), "max", (json_int_t)s->most[i], "total",
                     (json_int_t)s->sum[i]);
}

static json_t *counts(qs_tally tally, bool has_truth) {
    return json_pack("{so sI sI}", "failures",
                     has_truth ? json_integer((json_int_t)tally.failures) : json_null(), "gave_up",
                     (json_int_t)tally.gave_up, "impossible", (json_int_t)tally.impossible);
}

static json_t *rate_or_null(double rate) {
    return rate < 0 ? json_null() : json_real(rate);
}

/* These replace the settings of the same names. */
static json_t *global_settings(const qs_report *report) {
    const qs_workload *load = report->load;
    const qs_decoder_options *options = load->decoder;
    bool has_cycles = load->form.layers > 1;
    return json_pack("{sn sn sI sI sb sb sI so so so sI}", "patch", "outer", "rounds",
                     (json_int_t)options->rounds, "tries", (json_int_t)options->tries, "joint",
                     qs_global_options_of(options, &load->form).rates.joint, "priors",
                     qs_has_priors(&load->form), "cycles", (json_int_t)load->form.layers - 1, "q",
                     rate_or_null(has_cycles ? options->q : -1), "window",
                     has_cycles ? json_integer(options->window) : json_null(), "buffer",
                     has_cycles ? json_integer(options->buffer) : json_null(), "resumed_layers",
                     (json_int_t)report->resumed_layers);
}

static json_t *settings(const qs_report *report) {
    const qs_decoder_options *options = report->load->decoder;
    const qs_groups *groups = report->groups;
    return json_pack("{sI sI sb ss ss ss so ss sI sI sI sI}", "qubits",
                     (json_int_t)qs_subject_faults(report->load->subject), "resumed_at",
                     (json_int_t)report->resumed_at, "verified", groups->job->verify, "decoder",
                     qs_decoder_names[options->kind], "patch", qs_patch_names[options->patch],
                     "outer", qs_outer_names[options->outer], "p",
                     rate_or_null(options->kind == QS_STAGED ? -1 : qs_flip_rate(options)), "isa",
                     qs_isa_names[options->isa], "ranks", (json_int_t)groups->world->size,
                     "ranks_per_shot", (json_int_t)groups->own->size, "threads",
                     (json_int_t)options->threads, "batch", (json_int_t)groups->form.max_shots);
}

/* JSON is UTF-8, and a file's name need not be. */
static json_t *text_of(qseam_error line) {
    json_t *text = json_string(line.message);
    for (char *at = line.message; !text && *at; at++)
        if ((unsigned char)*at > '~')
            *at = '?';
    return text ? text : json_string(line.message);
}

/* Jansson takes NULL from a failed allocation anywhere, and returns nonzero for it. */
static int fill(json_t *root, const qs_report *report, const spread *s) {
    const bool *types = report->load->form.types;
    bool has_truth = true;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        has_truth &= !types[pauli] || report->has_truth[pauli];
    int failed = json_object_set_new(root, "shots", json_integer((json_int_t)report->load->shots));
    failed |= json_object_update_new(root, counts(report->totals.either, has_truth));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (types[pauli] && report->load->subject.code)
            failed |=
                json_object_set_new(root, pauli == QS_X_ERRORS ? "x_errors" : "z_errors",
                                    counts(report->totals.each[pauli], report->has_truth[pauli]));
    failed |= json_object_update_new(root, settings(report));
    if (report->load->decoder->kind == QS_GLOBAL)
        failed |= json_object_update_new(root, global_settings(report));
    json_t *seconds = json_object(), *phases = json_object(), *warnings = json_array();
    for (size_t i = 0; i < report->warnings->count; i++)
        failed |= json_array_append_new(warnings, text_of(report->warnings->lines[i]));
    failed |= json_object_set_new(root, "warnings", warnings);
    for (unsigned i = 0; i < QS_PHASES; i++) {
        failed |= json_object_set_new(seconds, phase_names[i], json_real(s->most[i] / 1e9));
        failed |= json_object_set_new(phases, phase_names[i], seconds_spread(s, i));
    }
    return failed | json_object_update_new(
                        root, json_pack("{so so so so}", "seconds", seconds, "phases", phases,
                                        "bytes_sent", bytes_spread(s, BYTES_SENT),
                                        "peak_memory_bytes", bytes_spread(s, PEAK_MEMORY)));
}

qseam_status qs_report_to_json(const qs_report *report, char **text, qseam_error *error) {
    spread s = gather(report);
    json_auto_t *root = json_object();
    char *dump =
        fill(root, report, &s) ? NULL : json_dumps(root, JSON_INDENT(2) | JSON_REAL_PRECISION(9));
    qseam_status status = qs_team_agree(report->groups->world,
                                        dump ? QSEAM_OK : QS_FAILED(error, "out of memory"), error);
    if (status == QSEAM_OK)
        *text = dump;
    else
        free(dump);
    return status;
}
