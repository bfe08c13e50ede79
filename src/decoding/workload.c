#include "decoding/workload.h"

#include "decoding/operations.h"
#include "model/meter.h"

#include <math.h>

enum { SQUARE_BYTES = 96 }; /* of the scaffold, on every rank */

/* The global decoder takes about 0.2 s for this many faults. A job should report progress and look
 * for a stop that often. */
enum { FAULTS_AT_ONCE = 1 << 25 };

/* Exchanges and waiting multiply the time of a split shot by roughly this. */
static const double split_cost = 1.15;

/* The search for a number of ranks whose memory would hold a shot ends here. */
enum { MOST_RANKS = 1 << 16 };

qs_work_shape qs_workload_shape(const qs_workload *load) {
    if (load->decoder)
        return qs_operations_for(load)->shape(load);
    return (qs_work_shape){.layers_in_view = 1, .batch_unit = QS_USUAL_BATCH_UNIT};
}

double qs_workload_share(const qs_workload *load, uint32_t ranks) {
    double patches = qs_workload_shape(load).patches;
    return patches > 0 ? ceil(patches / ranks) / patches : 1.0 / ranks;
}

size_t qs_workload_layers_at_once(const qs_workload *load) {
    uint64_t layers = load->form.layers;
    if (load->form.max_layers)
        return load->form.max_layers;
    qs_work_shape shape = qs_workload_shape(load);
    uint64_t quick = qs_max(1, FAULTS_AT_ONCE / qs_max(1, qs_subject_faults(load->subject)));
    if (layers <= qs_max(quick, shape.layers_in_view))
        return layers;
    return shape.window ? qs_max(shape.window, quick / 4) : quick;
}

/* A measure of the work on a shot's layers that are handled at once. */
static double faults_at_once(const qs_workload *load) {
    double faults = ((double)qs_subject_links(load->subject) / 2 + 1) * qs_type_count(&load->form);
    return faults * (double)qs_workload_layers_at_once(load);
}

double qs_workload_time(const qs_workload *load, uint32_t ranks) {
    if (ranks == 1)
        return 1;
    return qs_workload_share(load, ranks) * split_cost +
           qs_workload_shape(load).meeting_faults / faults_at_once(load);
}

/* A batch should take about as long as FAULTS_AT_ONCE allows. */
uint64_t qs_workload_longest_batch(const qs_workload *load, uint32_t ranks) {
    const qs_operations *operations = load->decoder ? qs_operations_for(load) : NULL;
    uint64_t quick = (uint64_t)(FAULTS_AT_ONCE / faults_at_once(load) * ranks);
    if (operations && operations->longest_batch)
        return operations->longest_batch(load, ranks, quick);
    return load->form.layers == 1 ? UINT64_MAX : qs_max(1, quick);
}

double qs_workload_shot_bytes(const qs_workload *load, uint32_t ranks) {
    const qs_batch_form *form = &load->form;
    double layers = (double)qs_workload_layers_at_once(load), bits = 0;
    double faults = (double)qs_subject_faults(load->subject);
    qs_work_shape shape = qs_workload_shape(load);
    if (shape.window && fmin(layers, (double)shape.layers_in_view) < (double)form->layers)
        layers += (double)shape.layers_in_view + 1; /* those that wait for their window */
    QS_EACH_TYPE (pauli, form) {
        bits += (double)qs_subject_detectors(load->subject, pauli) *
                (layers + (form->layers > 1) + (load->measures && load->decoder));
        bits += faults * (form->erasures[pauli] * layers + form->corrections +
                          (form->priors[pauli] == QS_PRIORS_BY_SHOT ? 8 * sizeof(float) : 0));
    }
    double whole = load->subject.code
                       ? load->subject.code->scaffold.hx.columns
                       : (faults + (double)qs_subject_observables(load->subject)) / 8;
    return bits / 8 * qs_workload_share(load, ranks) + qs_type_count(form) * whole;
}

double qs_workload_bytes(const qs_workload *load, uint32_t ranks) {
    const qs_code *code = load->subject.code;
    double each_type = code ? (double)SQUARE_BYTES * code->square_count : 0;
    qs_subject_facts facts = qs_facts_of(load->subject);
    double held =
        facts.held_bytes * (1 + (load->subject.circuit && load->measures && load->decoder));
    if (load->measures && !qs_kind_of(load->subject)->has_chances)
        each_type += qs_meter_bytes(load->subject) * qs_workload_share(load, ranks);
    return held + qs_workload_shot_bytes(load, ranks) + qs_type_count(&load->form) * each_type +
           (load->decoder ? qs_operations_for(load)->bytes(load, ranks) : 0);
}

void qs_workload_doubt(const qs_workload *load, qs_warnings *warnings) {
    const qs_operations *operations = qs_operations_for(load);
    if (operations->doubt)
        operations->doubt(load, warnings);
}

static qseam_error advise(const qs_workload *load, uint32_t ranks, double bytes) {
    qs_work_shape shape = qs_workload_shape(load);
    uint32_t most = shape.patches ? shape.patches : MOST_RANKS, enough = ranks;
    while (qs_workload_bytes(load, enough) > bytes && enough < most)
        enough = (uint32_t)qs_min(most, enough + 1 + (shape.patches ? 0 : enough / 16));
    double least = qs_workload_bytes(load, enough);
    const char *windows =
        shape.layers_in_view > 1 ? "; a smaller --window and --buffer need less" : "";
    qseam_error advice;
    if (qs_workload_bytes(load, ranks) - shape.avoidable_bytes <= bytes)
        qs_error_set(&advice, "%s takes %.3g GiB of that on every rank, so it would fit %s",
                     shape.avoidable_part, shape.avoidable_bytes / 0x1p30, shape.how_to_avoid);
    else if (least <= bytes)
        qs_error_set(&advice,
                     "it would fit with %u ranks a shot, on nodes with that much for each%s",
                     enough, windows);
    else
        qs_error_set(&advice, "even with %u ranks a shot%s it needs %.3g GiB a rank%s", enough,
                     shape.patches ? ", one for each patch," : "", least / 0x1p30, windows);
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
