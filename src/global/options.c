#include "global/options.h"

#include "global/small_shots.h"
#include "global/window_plan.h"

#include <math.h>

/* A default window holds at most about this many faults, which take 10 GiB over all ranks. */
#define MOST_FAULTS_IN_VIEW 1e9

/* Threads split a shot of this many faults as well as they share out shots. Below the second
 * number, splitting one gains nothing. */
enum { LARGE_SHOT = 1 << 22, SMALL_SHOT = 1 << 16 };

/* Parts do not split layers whose busy view has fewer faults than this. */
enum { NARROW_VIEW = 1 << 19 };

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

/* The faults of one layer of a shot. */
static double faults_a_layer(qs_subject subject, const qs_batch_form *form) {
    double outcomes = (double)qs_subject_detectors(subject, qs_first_type(form));
    return (double)qs_subject_faults(subject) + (form->layers > 1 ? outcomes : 0);
}

/* About what share of the detectors is lit. That of a code has four qubits and two outcomes. */
static double guess_lit_share(qs_subject subject, const qs_global_options *options) {
    enum { QUBITS = 4, OUTCOMES = 2 };
    const double of_a_circuit = 0.03;
    if (qs_kind_of(subject)->has_chances)
        return of_a_circuit;
    return (1 - pow(1 - 2 * fmin(options->rates.p, 0.5), QUBITS) *
                    pow(1 - 2 * fmin(options->rates.q, 0.5), OUTCOMES)) /
           2;
}

/* If this is wrong, the solver is only built later than it might have been, or in vain. Any layer
 * of a stream may bring erasures, but few do. */
static bool expects_busy_views(qs_subject subject, const qs_global_options *options,
                               const qs_batch_form *form) {
    const double most_quiet_share = 0.06;
    bool has_erasures = form->erasures[QS_X_ERRORS] || form->erasures[QS_Z_ERRORS];
    return qs_subject_has_part_models(subject) &&
           (guess_lit_share(subject, options) > most_quiet_share || qs_has_priors(form) ||
            (has_erasures && form->layers != QS_ANY_LAYERS));
}

static uint64_t most_layers_if_small(qs_subject subject, const qs_global_options *options,
                                     uint32_t most) {
    uint64_t layers = 0;
    for (uint64_t more = UINT64_C(1) << qs_highest_bit(most | 1); more > 0; more /= 2)
        if (layers + more <= most && qs_is_small_shot(subject, options, layers + more))
            layers += more;
    return layers;
}

static void choose_ways(qs_subject subject, const qs_global_options *options,
                        const qs_batch_form *form, qs_global_plan *plan) {
    double faults = fmax(1, faults_a_layer(subject, form));
    uint32_t in_view = qs_layers_in_view(options->windows, form->layers);
    plan->small_layers = most_layers_if_small(subject, options, in_view);
    plan->has_small_shots =
        form->layers == QS_ANY_LAYERS ? plan->small_layers > 0 : form->layers <= plan->small_layers;
    plan->has_windows = !plan->has_small_shots || form->max_layers < form->layers;
    plan->expects_busy_views = !plan->has_small_shots && expects_busy_views(subject, options, form);
    plan->first_part_holds_all = !plan->has_small_shots && form->layers > 1 &&
                                 qs_subject_has_part_models(subject) &&
                                 faults * in_view < NARROW_VIEW;
}

qs_global_plan qs_plan_global(qs_subject subject, const qs_global_options *options,
                              const qs_batch_form *form, uint32_t ranks) {
    qs_global_plan plan = {0};
    choose_ways(subject, options, form, &plan);
    subject = qs_subject_to_decode(subject, form);
    uint32_t layers = qs_layers_in_view(options->windows, form->layers), threads = options->threads;
    uint32_t width = options->isa == QS_ISA_AVX512 ? QS_VECTOR_SLACK : QS_COMMON_VECTOR;
    double faults = (double)qs_subject_faults(subject) * layers;
    bool has_few_shots = form->max_shots < threads;
    bool splits = ranks > 1 || faults >= (has_few_shots ? SMALL_SHOT : LARGE_SHOT) ||
                  (has_few_shots && !plan.has_small_shots);
    plan.parts_a_rank = splits ? threads : 1;
    plan.first_part_holds_all &= ranks * plan.parts_a_rank > 1;
    plan.lanes = (qs_lanes){.shots = 1,
                            .layers = {.count = layers, .open_top = layers < form->layers},
                            .count = layers};
    plan.growth_alone =
        options->rounds == 0 && options->tries == 1 && !has_likely_faults(subject, options, form);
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

/* The islands of one view, over all parts. More of the lit detectors need growth as they get
 * denser.
 */
static double island_bytes(qs_subject subject, const qs_global_options *options,
                           const qs_batch_form *form) {
    enum { KEPT_BYTES = 150, SLAB_LAYERS = 24, LONE_BYTES = 200, CROWDING_BYTES = 25000 };
    qs_graph shape = {.span = form->layers > 1};
    QS_EACH_TYPE (pauli, form)
        shape.detectors_a_layer += qs_subject_detectors(subject, pauli);
    qs_window_plan plan = qs_plan_windows(&shape, form->layers, options, 0);
    uint64_t layers =
        qs_min(form->layers, plan.windows_at_once * plan.quiet.window + plan.quiet.buffer);
    double share = guess_lit_share(subject, options);
    double growing = (double)qs_min(layers, SLAB_LAYERS) * (LONE_BYTES + CROWDING_BYTES * share);
    return (double)shape.detectors_a_layer * share * (KEPT_BYTES * (double)layers + growing);
}

double qs_global_bytes(qs_subject subject, const qs_global_options *options,
                       const qs_batch_form *form, uint32_t ranks) {
    qs_global_plan plan = qs_plan_global(subject, options, form, ranks);
    if (!plan.has_small_shots && !plan.expects_busy_views)
        return island_bytes(subject, options, form) / ranks *
               (double)qs_max(1, qs_min(form->max_shots, options->threads / plan.parts_a_rank));
    subject = qs_subject_to_decode(subject, form);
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
