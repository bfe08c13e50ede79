#include "job/workload.h"

#include "code/split.h"
#include "staged/outer/global.h"
#include "staged/prepass/belief.h"

#include <math.h>

/* Bytes, by what they grow with. Clusters are allowed for as at an error rate of a few per cent. */
enum {
    SQUARE_BYTES = 96,     /* of the scaffold, on every rank */
    PATCH_CELL_BYTES = 8,  /* a thread's map, planes and clusters */
    LENGTH_CELL_BYTES = 2, /* a thread's edge lengths */
    BELIEF_QUBIT_BYTES = 3 /* messages, flags and rows, for each lane */
};

/* The global decoder takes about 0.2 s for this many faults. A job should report progress and look
 * for a stop that often. */
enum { FAULTS_AT_ONCE = 1 << 25 };

/* Exchanges and waiting multiply the time of a split shot by roughly `split_cost`. The global
 * decoder's ranks also meet at each step of growth, which adds as much time as decoding
 * `meeting_faults` more faults would. */
static const double split_cost = 1.15, meeting_faults = 1e5;

/* The search for a number of ranks whose memory would hold a shot ends here. */
enum { MOST_RANKS = 1 << 16 };

static bool is_global(const qs_workload *load) {
    return load->decoder && load->decoder->kind == QS_GLOBAL;
}

static bool is_staged(const qs_workload *load) {
    return load->subject.code && load->decoder && load->decoder->kind != QS_GLOBAL;
}

static double patches_of(const qs_workload *load) {
    const qs_scaffold *scaffold = &load->subject.code->scaffold;
    uint32_t x = load->form.types[QS_X_ERRORS] ? scaffold->hx.rows : UINT32_MAX;
    uint32_t z = load->form.types[QS_Z_ERRORS] ? scaffold->hz.rows : UINT32_MAX;
    return (double)qs_max(1, qs_min(x, z));
}

/* The part of each shot that the busiest of some ranks gets. The stages keep patches whole. */
static double fraction_of(const qs_workload *load, uint32_t ranks) {
    return is_staged(load) ? ceil(patches_of(load) / ranks) / patches_of(load) : 1.0 / ranks;
}

static uint64_t layers_in_view(const qs_workload *load) {
    if (!is_global(load))
        return 1;
    return qs_layers_in_view(qs_global_options_of(load->decoder, &load->form).windows,
                             load->form.layers);
}

size_t qs_workload_layers_at_once(const qs_workload *load) {
    uint64_t layers = load->form.layers;
    if (load->form.max_layers)
        return load->form.max_layers;
    uint64_t quick = qs_max(1, FAULTS_AT_ONCE / qs_max(1, qs_subject_faults(load->subject)));
    if (layers <= qs_max(quick, layers_in_view(load)))
        return layers;
    return is_global(load) ? qs_max((uint64_t)load->decoder->window, quick / 4) : quick;
}

/* A measure of the work on a shot's layers that are handled at once. */
static double faults_at_once(const qs_workload *load) {
    double faults = ((double)qs_subject_links(load->subject) / 2 + 1) * qs_type_count(&load->form);
    return faults * (double)qs_workload_layers_at_once(load);
}

double qs_workload_time(const qs_workload *load, uint32_t ranks) {
    if (ranks == 1)
        return 1;
    return fraction_of(load, ranks) * split_cost +
           (is_global(load) ? meeting_faults / faults_at_once(load) : 0);
}

uint64_t qs_workload_batch_unit(const qs_workload *load) {
    enum { BELIEF_LANES = 16 };
    if (!is_global(load) || load->form.layers > 1)
        return BELIEF_LANES;
    return (uint64_t)QS_VECTOR_SLACK * load->decoder->threads;
}

/* A batch should take about as long as FAULTS_AT_ONCE allows. But the global decoder is much
 * quicker with a shot in every lane, so it always gets enough shots for that. */
uint64_t qs_workload_longest_batch(const qs_workload *load, uint32_t ranks) {
    if (!is_global(load) && load->form.layers == 1)
        return UINT64_MAX;
    uint64_t quick = (uint64_t)(FAULTS_AT_ONCE / faults_at_once(load) * ranks);
    if (!is_global(load))
        return qs_max(1, quick);
    qs_batch_form form = load->form;
    form.max_shots = QS_MAX_BATCH;
    form.max_layers = qs_workload_layers_at_once(load);
    qs_global_options options = qs_global_options_of(load->decoder, &form);
    qs_global_plan plan = qs_plan_global(load->subject, &options, &form, ranks);
    uint64_t full = (uint64_t)plan.lanes.shots * (options.threads / plan.parts_a_rank);
    return full * qs_max(1, quick * options.threads / options.tries / full);
}

double qs_workload_shot_bytes(const qs_workload *load, uint32_t ranks) {
    const qs_batch_form *form = &load->form;
    double layers = (double)qs_workload_layers_at_once(load), bits = 0;
    double faults = (double)qs_subject_faults(load->subject);
    if (is_global(load) && fmin(layers, (double)layers_in_view(load)) < (double)form->layers)
        layers += (double)layers_in_view(load) + 1; /* those that wait for their window */
    QS_EACH_TYPE (pauli, form) {
        bits += (double)qs_subject_detectors(load->subject, pauli) *
                (layers + (form->layers > 1) + (load->measures && load->decoder));
        bits += faults * (form->erasures[pauli] * layers + form->corrections +
                          (form->priors[pauli] == QS_PRIORS_BY_SHOT ? 8 * sizeof(float) : 0));
    }
    double whole = load->subject.code
                       ? load->subject.code->scaffold.hx.columns
                       : (faults + (double)qs_subject_observables(load->subject)) / 8;
    return bits / 8 * fraction_of(load, ranks) + qs_type_count(form) * whole;
}

/* OSD keeps a bit for each pair of the scaffold's checks that see an error, on every rank. */
static double elimination_bytes(const qs_workload *load) {
    if (!is_staged(load) || load->decoder->outer != QS_OUTER_BPOSD)
        return 0;
    const qs_scaffold *scaffold = &load->subject.code->scaffold;
    double z_checks = load->form.types[QS_X_ERRORS] ? scaffold->hz.rows : 0;
    double x_checks = load->form.types[QS_Z_ERRORS] ? scaffold->hx.rows : 0;
    return (z_checks * z_checks + x_checks * x_checks) / 8;
}

static double staged_bytes(const qs_workload *load, uint32_t ranks) {
    const qs_code *code = load->subject.code;
    bool belief = load->decoder->kind == QS_BELIEF;
    bool erasures = load->form.erasures[QS_X_ERRORS] || load->form.erasures[QS_Z_ERRORS];
    double cells = (double)code->square_count * code->m * code->m / patches_of(load);
    double each_type = cells * load->decoder->threads *
                       (PATCH_CELL_BYTES + (belief || erasures ? LENGTH_CELL_BYTES : 0));
    if (belief)
        each_type += BELIEF_QUBIT_BYTES * (double)code->qubits * fraction_of(load, ranks) *
                     qs_belief_lanes(load->shots, (double)code->qubits / ranks);
    double outer = elimination_bytes(load);
    QS_EACH_TYPE (pauli, &load->form)
        if (load->decoder->outer == QS_OUTER_GLOBAL)
            outer += qs_outer_global_bytes(qs_checks_for(code, pauli)) / ranks;
    return qs_type_count(&load->form) * each_type + outer;
}

static double global_bytes(const qs_workload *load, uint32_t ranks) {
    qs_batch_form form = load->form;
    form.max_shots = qs_max(1, qs_min(load->shots, qs_workload_longest_batch(load, ranks)));
    form.max_layers = qs_workload_layers_at_once(load);
    qs_global_options options = qs_global_options_of(load->decoder, &form);
    return qs_global_bytes(load->subject, &options, &form, ranks);
}

double qs_workload_bytes(const qs_workload *load, uint32_t ranks) {
    const qs_code *code = load->subject.code;
    double each_type = code ? (double)SQUARE_BYTES * code->square_count : 0;
    if (load->measures)
        each_type += qs_model_bytes(load->subject) * fraction_of(load, ranks);
    return qs_workload_shot_bytes(load, ranks) + qs_type_count(&load->form) * each_type +
           (is_staged(load)   ? staged_bytes(load, ranks)
            : is_global(load) ? global_bytes(load, ranks)
                              : 0);
}

static qseam_error advise(const qs_workload *load, uint32_t ranks, double bytes) {
    uint32_t most = is_staged(load) ? (uint32_t)patches_of(load) : MOST_RANKS, enough = ranks;
    while (qs_workload_bytes(load, enough) > bytes && enough < most)
        enough = (uint32_t)qs_min(most, enough + 1 + (is_staged(load) ? 0 : enough / 16));
    double least = qs_workload_bytes(load, enough);
    const char *windows =
        layers_in_view(load) > 1 ? "; a smaller --window and --buffer need less" : "";
    qseam_error advice;
    if (qs_workload_bytes(load, ranks) - elimination_bytes(load) <= bytes)
        qs_error_set(&advice,
                     "the outer decoder bposd takes %.3g GiB of that on every rank, so it would "
                     "fit with --outer flip, and perhaps with --outer global",
                     elimination_bytes(load) / 0x1p30);
    else if (least <= bytes)
        qs_error_set(&advice,
                     "it would fit with %u ranks a shot, on nodes with that much for each%s",
                     enough, windows);
    else
        qs_error_set(&advice, "even with %u ranks a shot%s it needs %.3g GiB a rank%s", enough,
                     is_staged(load) ? ", one for each patch," : "", least / 0x1p30, windows);
    return advice;
}

qseam_status qs_workload_require_fit(const qs_workload *load, uint32_t ranks, uint64_t bytes,
                                     qseam_error *error) {
    double need = qs_workload_bytes(load, ranks);
    if (need <= (double)bytes)
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        "not enough memory: with %u rank%s a shot this run needs about %.3g GiB a "
                        "rank, and each has %.3g GiB; %s",
                        ranks, ranks == 1 ? "" : "s", need / 0x1p30, (double)bytes / 0x1p30,
                        advise(load, ranks, (double)bytes).message);
}
