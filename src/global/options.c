#include "global/options.h"

#include <math.h>

/* A default window holds at most about this many faults, which take 10 GiB over all ranks. */
#define MOST_FAULTS_IN_VIEW 1e9

/* Threads split a shot of this many faults as well as they share out shots. Below the second
 * number, splitting one gains nothing. */
enum { LARGE_SHOT = 1 << 22, SMALL_SHOT = 1 << 16 };

/* Shots are decoded side by side while their lanes and messages number no more than this. */
enum { MOST_LANES = 128, MOST_MESSAGES = 1 << 25, MOST_STORED_MESSAGES = 1 << 28 };

/* The buffer must grow with the code's distance. That is hard to find, but for the scaffolds that
 * docs/global.md measures it is near L times the square root of the scaffold's qubits. */
qs_windows qs_default_windows(const qs_code *code) {
    double faults_a_layer = (double)code->qubits + (double)qs_max(code->x_checks, code->z_checks);
    double buffer = ceil(code->stretch * sqrt(code->scaffold.hx.columns / 2.0));
    buffer = fmax(4, fmin(buffer, floor(MOST_FAULTS_IN_VIEW / faults_a_layer / 3)));
    return (qs_windows){2 * (uint32_t)buffer, (uint32_t)buffer};
}

static bool has_likely_faults(qs_subject subject, const qs_global_options *options,
                              const qs_batch_form *form) {
    bool found = qs_has_priors(form) || options->rates.joint || options->rates.p > 0.5 ||
                 options->rates.q > 0.5;
    for (uint32_t fault = 0; subject.stored && fault < subject.stored->detectors.rows; fault++)
        found |= subject.stored->probability[fault] > 0.5;
    return found;
}

/* The number of shots, up to `most`, whose lanes waste the least of their last vector. */
static uint32_t best_fit(uint32_t layers, uint64_t most, uint32_t width) {
    uint32_t best = 1;
    for (uint32_t shots = 2; shots <= most && shots * (uint64_t)layers <= MOST_LANES; shots++)
        if (qs_ceil_div((uint64_t)shots * layers, width) * best <
            qs_ceil_div((uint64_t)best * layers, width) * shots)
            best = shots;
    return best;
}

qs_global_plan qs_plan_global(qs_subject subject, const qs_global_options *options,
                              const qs_batch_form *form, uint32_t ranks) {
    subject = qs_subject_to_decode(subject, form);
    uint32_t layers = qs_layers_in_view(options->windows, form->layers), threads = options->threads;
    uint32_t width = options->isa == QS_ISA_AVX512 ? QS_VECTOR_SLACK : QS_COMMON_VECTOR;
    double faults = (double)qs_subject_faults(subject) * layers;
    bool splits = ranks > 1 || faults >= (form->max_shots < threads ? SMALL_SHOT : LARGE_SHOT);
    qs_global_plan plan = {splits ? threads : 1,
                           {1, {layers, layers < form->layers}, layers},
                           options->rounds == 0 && options->tries == 1 &&
                               !has_likely_faults(subject, options, form),
                           qs_min(layers, form->max_layers) < form->layers};
    if (plan.growth_alone)
        return plan;
    uint64_t messages = 1 + qs_subject_links(subject) / ranks / plan.parts_a_rank * layers;
    uint64_t fitting = (subject.code ? MOST_MESSAGES : MOST_STORED_MESSAGES) / messages;
    plan.lanes.shots = best_fit(
        layers, qs_min(fitting, qs_ceil_div(form->max_shots, threads / plan.parts_a_rank)), width);
    plan.lanes.count = (size_t)plan.lanes.shots * layers;
    return plan;
}

/* The places of all faults and rows, and the ones that a shot near the threshold touches. */
enum { GROWTH_FAULT_BYTES = 12 };

double qs_global_bytes(qs_subject subject, const qs_global_options *options,
                       const qs_batch_form *form, uint32_t ranks) {
    subject = qs_subject_to_decode(subject, form);
    qs_global_plan plan = qs_plan_global(subject, options, form, ranks);
    double links = (double)qs_subject_links(subject), faults = (double)qs_subject_faults(subject);
    double detectors = (double)qs_subject_detectors(subject, qs_first_type(form));
    if (qs_has_measurement_faults(plan.lanes.layers)) {
        faults += detectors;
        links += 2 * detectors;
    }
    double lane = faults;
    if (!plan.growth_alone)
        lane += links + detectors + faults * (options->tries > 1 ? 2.25 : 1.125);
    if (subject.stored && subject.stored->partners.of.start)
        lane += faults * (1 + sizeof(float));
    double thread =
        qs_type_count(form) * (qs_model_bytes(subject) + lane * (double)plan.lanes.count) +
        (options->rates.joint ? faults * (double)plan.lanes.count : 0) +
        GROWTH_FAULT_BYTES * faults * plan.lanes.layers.count;
    return thread * options->threads / plan.parts_a_rank / ranks;
}
