#include "job/report.h"

#include "job/memory.h"

#include <stdlib.h>

static const char *const phase_names[QS_PHASES] = {
    [QS_STAGE_PREPASS] = "prepass",   [QS_STAGE_PATCHES] = "patches",
    [QS_STAGE_EXCHANGE] = "exchange", [QS_STAGE_REGIONS] = "regions",
    [QS_STAGE_OUTER] = "outer",       [QS_WEIGHING] = "weights",
    [QS_GROWING] = "growth",          [QS_PHASE_DECODE] = "decode",
    [QS_PHASE_SETUP] = "setup",       [QS_PHASE_READ] = "read",
    [QS_PHASE_VERIFY] = "verify",     [QS_PHASE_WRITE] = "write",
    [QS_REVIEWING] = "reviews",       [QS_WAITING] = "waiting",
    [QS_PHASE_TOTAL] = "total"};

/* What each rank measures: nanoseconds for each phase, and then these. */
enum { BYTES_SENT = QS_PHASES, PEAK_MEMORY, EXCHANGES, BYTES_EXCHANGED, MEASURES };

typedef struct spread {
    uint64_t least[MEASURES], sum[MEASURES];
    double most[MEASURES];
    uint32_t ranks;
} spread;

static spread gather(const qs_report *report) {
    qs_team *world = report->groups->world;
    spread s = {.least = {[BYTES_SENT] = report->bytes_sent,
                          [PEAK_MEMORY] = qs_memory_peak(),
                          [EXCHANGES] = report->exchanges,
                          [BYTES_EXCHANGED] = report->bytes_exchanged},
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

static json_t *count_spread(const spread *s, unsigned i) {
    return json_pack("{sI sI sI sI}", "min", (json_int_t)s->least[i], "mean",
                     (json_int_t)(s->sum[i] / s->ranks), "max", (json_int_t)s->most[i], "total",
                     (json_int_t)s->sum[i]);
}

static json_t *counts(qs_tally tally, bool has_truth) {
    return json_pack("{so sI sI}", "failures",
                     has_truth ? json_integer((json_int_t)tally.failures) : json_null(), "gave_up",
                     (json_int_t)tally.gave_up, "impossible", (json_int_t)tally.impossible);
}

json_t *qs_option_to_json(const qs_option *option, const qs_decoder_options *options) {
    qs_option_value value = qs_option_get(option, options);
    return value.word                      ? json_string(value.word)
           : option->flag.kind == QS_WHOLE ? json_integer((json_int_t)value.number)
                                           : json_real(value.number);
}

/* An option that plays no part is null. The report's p is the chance of one type of error. */
static int add_options(json_t *root, const qs_workload *load) {
    qs_decoder_options options = *load->decoder;
    qs_scope scope = qs_scope_of(load->subject, load->form.layers);
    int failed = 0;
    options.p = qs_flip_rate(&options);
    QS_EACH_OPTION (option)
        if (option != QS_OPTION(channel))
            failed |= json_object_set_new(root, qs_option_name(option),
                                          option->is_resource ||
                                                  qs_option_decides(option, &options, scope)
                                              ? qs_option_to_json(option, &options)
                                              : json_null());
    return failed;
}

static json_t *settings(const qs_report *report) {
    const qs_workload *load = report->load;
    const qs_groups *groups = report->groups;
    return json_pack(
        "{sI sI sI sI sb sb sb sI sI sI}", "qubits", (json_int_t)qs_subject_faults(load->subject),
        "cycles", (json_int_t)load->form.layers - 1, "resumed_at", (json_int_t)report->resumed_at,
        "resumed_layers", (json_int_t)report->resumed_layers, "verified", groups->job->verify,
        "joint", qs_decodes_jointly(load->decoder, &load->form), "priors",
        qs_has_priors(&load->form), "ranks", (json_int_t)groups->world->size, "ranks_per_shot",
        (json_int_t)groups->own->size, "batch", (json_int_t)groups->form.max_shots);
}

json_t *qs_json_text(const char *text) {
    json_t *string = json_string(text);
    char *plain = string ? NULL : strdup(text);
    for (char *c = plain; c && *c; c++)
        if (*c & 0x80)
            *c = '?';
    string = string ? string : json_string(plain);
    free(plain);
    return string;
}

/* Jansson takes NULL from a failed allocation anywhere, and returns nonzero for it. */
static int fill(json_t *root, const qs_report *report, const spread *s) {
    const qs_workload *load = report->load;
    bool has_truth = true;
    QS_EACH_PREDICTED_TYPE (pauli, load->subject, &load->form)
        has_truth &= report->has_truth[pauli];
    int failed = json_object_set_new(root, "shots", json_integer((json_int_t)report->load->shots));
    failed |= json_object_update_new(root, counts(report->totals.either, has_truth));
    QS_EACH_PREDICTED_TYPE (pauli, load->subject, &load->form)
        if (load->subject.code)
            failed |=
                json_object_set_new(root, pauli == QS_X_ERRORS ? "x_errors" : "z_errors",
                                    counts(report->totals.each[pauli], report->has_truth[pauli]));
    if (report->groups->job->list_failures) {
        json_t *numbers = json_array();
        for (size_t i = 0; i < report->failed_shots.count; i++)
            failed |= json_array_append_new(
                numbers, json_integer((json_int_t)report->failed_shots.items[i]));
        failed |= json_object_set_new(root, "failed_shots", numbers);
    }
    failed |= json_object_set_new(root, "forced_cuts",
                                  json_integer((json_int_t)report->totals.forced_cuts));
    failed |= json_object_update_new(root, settings(report));
    failed |= add_options(root, report->load);
    json_t *seconds = json_object(), *phases = json_object(), *warnings = json_array();
    for (size_t i = 0; i < report->warnings->count; i++)
        failed |= json_array_append_new(warnings, qs_json_text(report->warnings->lines[i].message));
    failed |= json_object_set_new(root, "warnings", warnings);
    for (unsigned i = 0; i < QS_PHASES; i++) {
        failed |= json_object_set_new(seconds, phase_names[i], json_real(s->most[i] / 1e9));
        failed |= json_object_set_new(phases, phase_names[i], seconds_spread(s, i));
    }
    return failed | json_object_update_new(
                        root, json_pack("{so so so so so so}", "seconds", seconds, "phases", phases,
                                        "bytes_sent", count_spread(s, BYTES_SENT), "exchanges",
                                        count_spread(s, EXCHANGES), "bytes_exchanged",
                                        count_spread(s, BYTES_EXCHANGED), "peak_memory_bytes",
                                        count_spread(s, PEAK_MEMORY)));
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
