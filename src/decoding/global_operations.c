/* The decoder `global`. */
#include "base/clock.h"
#include "decoding/operations.h"
#include "global/decoder.h"
#include "partition/split.h"
#include "sum_product/ratio.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { DEFAULT_CAP_ON_TRIES = 64, USUAL_TRIES_AT_HIGH_EFFORT = 8 };

typedef struct global_state {
    qs_global_decoder decoder;
    double seconds;
} global_state;

/* A model's are in its own layers, with a buffer about as deep as a layer of detectors is wide. */
static qs_windows usual_windows(qs_subject subject) {
    enum { LEAST_BUFFER = 16, MOST_BUFFER = 256 };
    if (subject.code)
        return qs_default_windows(subject.code);
    double width = subject.periodic ? sqrt(subject.periodic->detectors_a_layer) : 0;
    uint32_t buffer = (uint32_t)fmin(MOST_BUFFER, fmax(LEAST_BUFFER, ceil(2 * width)));
    return (qs_windows){.window = 2 * buffer, .buffer = buffer};
}

static qs_global_options options_of(const qs_decoder_options *options, qs_subject subject,
                                    const qs_batch_form *form) {
    qs_windows usual = usual_windows(subject);
    return (qs_global_options){
        .rates = {.p = fmax(0, qs_flip_rate(options)),
                  .q = form->layers > 1 ? options->q : 0,
                  .joint = qs_decodes_jointly(options, form)},
        .rounds = (uint32_t)options->rounds,
        .tries = (uint32_t)options->tries,
        .high_effort = options->effort == QS_HIGH_EFFORT,
        .windows = {.window = options->window < 0 ? 1 : (uint32_t)options->window,
                    .buffer = options->buffer < 0 ? 0 : (uint32_t)options->buffer},
        .chooses_window = options->window == usual.window,
        .chooses_buffer = options->buffer == usual.buffer,
        .isa = options->isa,
        .threads = (uint32_t)options->threads};
}

static qseam_status complete_for_code(qs_decoder_options *options, const qs_code *code,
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

static qseam_status complete_for_circuit(qs_decoder_options *options, qs_subject subject,
                                         const qs_batch_form *form, qseam_error *error) {
    if (qs_type_count(form) < QS_PAULIS || !qs_comes_in_layers(form))
        return QS_BAD_INPUT(error, "a circuit's shots need the detectors of both types of error, "
                                   "each with a layer for every cycle and one more");
    if (form->measurements[QS_X_ERRORS] || form->measurements[QS_Z_ERRORS])
        return QS_BAD_INPUT(error, "a circuit's shots need detectors, and not measurements; "
                                   "`stim m2d` makes those");
    if (form->layers != QS_ANY_LAYERS)
        QS_TRY(qs_check_cycles(form->layers - 1, error));
    snprintf(options->circuit, sizeof options->circuit, "%s",
             qs_name_of_style(&subject.circuit->style).text);
    return complete_for_code(options, subject.code, form, error);
}

/* A model is decoded whole unless it is long, or the caller asks for windows. */
static qseam_status complete_for_model(qs_decoder_options *options, qs_subject subject,
                                       const qs_batch_form *form, qseam_error *error) {
    enum { MOST_LAYERS_KEPT_WHOLE = 64 };
    const qs_periodic_model *model = subject.periodic;
    options->p = options->q = -1;
    if (qs_comes_in_layers(form) && !subject.in_layers)
        return QS_BAD_INPUT(error, "a detector error model or a check matrix has no layers; each "
                                   "shot is one row over all its detectors");
    bool is_asked = options->window >= 0 || options->buffer >= 0;
    bool is_long =
        model && (model->period.left_out || (model->errors > QS_MOST_ERRORS_KEPT_WHOLE &&
                                             qs_layers_of_model(model) > MOST_LAYERS_KEPT_WHOLE));
    if (qs_has_priors(form) || form->erasures[QS_X_ERRORS] || !model || !(is_asked || is_long)) {
        options->window = options->buffer = -1;
        return QSEAM_OK;
    }
    if (options->buffer < 0)
        options->buffer = usual_windows(subject).buffer;
    if (options->window < 0)
        options->window = (int64_t)qs_max(1, qs_min(QS_MAX_WINDOW, 2 * (uint64_t)options->buffer));
    return QSEAM_OK;
}

static qseam_status complete(qs_decoder_options *options, qs_subject subject,
                             const qs_batch_form *form, qseam_error *error) {
    if (options->tries < 0)
        options->tries = options->effort == QS_HIGH_EFFORT ? DEFAULT_CAP_ON_TRIES : 1;
    if (subject.circuit)
        return complete_for_circuit(options, subject, form, error);
    return subject.code ? complete_for_code(options, subject.code, form, error)
                        : complete_for_model(options, subject, form, error);
}

/* A path of wrong outcomes costs less for each layer than one of qubits does for each qubit, so the
 * buffer must be longer than the code's distance by the quotient of their ratios. */
static void doubt(const qs_workload *load, qs_warnings *warnings) {
    const qs_decoder_options *options = load->decoder;
    if (qs_kind_of(load->subject)->has_chances || options->p <= 0 || qs_has_priors(&load->form) ||
        load->form.layers <= (uint64_t)(options->window + options->buffer) ||
        options->buffer != qs_default_windows(load->subject.code).buffer)
        return;
    uint64_t qubit = (uint64_t)abs(qs_ratio_of(qs_flip_rate(options)));
    uint64_t outcome = qs_max(1, (uint64_t)abs(qs_ratio_of(options->q)));
    if (2 * qubit > 3 * outcome)
        qs_warn(warnings,
                "q = %g is far above p = %g, so the default buffer of %" PRId64 " layers may cost "
                "many more failures than decoding shots whole; try --buffer %" PRIu64,
                options->q, options->p, options->buffer,
                qs_ceil_div((uint64_t)options->buffer * qubit, outcome));
}

/* Only sum-product hears a fault's partners, so growth alone needs the mixed faults themselves.
 * Check the arena afterwards. */
static void keep_sides_together(qs_arena *arena, qs_subject *subject) {
    qs_stored_model *whole = QS_NEW(arena, qs_stored_model, 1);
    if (!whole)
        return;
    *whole = *subject->stored;
    whole->pure = NULL;
    whole->is_strongly_mixed = false;
    subject->stored = whole;
}

static qseam_status init(qs_arena *arena, qs_subject subject, qs_team *team, qs_decoder *decoder,
                         qseam_error *error) {
    qs_global_options options = options_of(&decoder->options, subject, &decoder->form);
    if (subject.stored && subject.stored->is_strongly_mixed && options.rounds == 0)
        keep_sides_together(arena, &subject);
    qs_global_plan plan = qs_plan_global(subject, &options, &decoder->form, team->size);
    qs_parts *parts = QS_NEW(arena, qs_parts, 1);
    decoder->parts[QS_X_ERRORS] = decoder->parts[QS_Z_ERRORS] = parts;
    global_state *state = decoder->state = QS_NEW(arena, global_state, 1);
    QS_TRY(qs_team_agree(team, qs_arena_status(arena, error), error));
    QS_TRY((plan.first_part_holds_all ? qs_give_all_to_first_part : qs_choose_parts)(
        arena, subject, team, plan.parts_a_rank, parts, error));
    return qs_global_init(arena, parts, &options, &decoder->form, &state->decoder, error);
}

static qseam_status decode(qs_decoder *decoder, qs_layer_range layers, qseam_error *error) {
    global_state *state = decoder->state;
    const qs_global_decoder *global = &state->decoder;
    const qs_team *team = decoder->parts[QS_X_ERRORS]->team;
    double mark = qs_now(), waited = team->waiting_seconds, *seconds = decoder->totals.seconds;
    QS_TRY(qs_global_decode(&state->decoder, decoder->batches, layers, error));
    qs_lap(&mark, &state->seconds);
    seconds[QS_WAITING] += team->waiting_seconds - waited;
    seconds[QS_WEIGHING] = global->small ? qs_small_shots_weighing_seconds(global->small) : 0;
    seconds[QS_REVIEWING] = 0;
    QS_EACH_WINDOW_DECODER (i, global) {
        qs_window_seconds spent = qs_window_decoder_seconds(global->windows[i]);
        seconds[QS_WEIGHING] += spent.weighing;
        seconds[QS_REVIEWING] += spent.reviewing;
    }
    seconds[QS_GROWING] = fmax(0, state->seconds - seconds[QS_WAITING] - seconds[QS_WEIGHING] -
                                      seconds[QS_REVIEWING]);
    decoder->totals.forced_cuts = global->forced_cuts;
    return QSEAM_OK;
}

static uint64_t committed_layers(const qs_decoder *decoder, size_t shot) {
    const qs_global_decoder *global = &((const global_state *)decoder->state)->decoder;
    uint64_t least = UINT64_MAX;
    QS_EACH_WINDOW_DECODER (i, global)
        least = qs_min(least, qs_layers_held_by(global->windows[i])->progress[shot].cut);
    return least;
}

static size_t list_kept_rows(const qs_decoder *decoder, qs_pauli pauli, qs_kept_rows *kept) {
    const qs_window_decoder *windows =
        ((const global_state *)decoder->state)->decoder.windows[pauli];
    if (!windows)
        return 0;
    const qs_held_layers *held = qs_layers_held_by(windows);
    size_t count = 0, rows = held->plan.capacity;
    kept[count++] = (qs_kept_rows){
        .bits = 8 * sizeof *held->progress,
        .rows_a_shot = 1,
        .rows = {.data = (uint8_t *)held->progress, .stride = sizeof *held->progress}};
    kept[count++] = (qs_kept_rows){
        .bits = 8 * sizeof *held->lit_so_far,
        .rows_a_shot = rows,
        .rows = {.data = (uint8_t *)held->lit_so_far, .stride = sizeof *held->lit_so_far}};
    QS_EACH_TYPE (type, &held->form) {
        const qs_slice *detectors = &held->parts->detectors[type];
        const qs_slice *slices[] = {detectors, detectors, &held->parts->faults};
        const qs_rows all[] = {held->pending[type], held->explained[type], held->erasures[type]};
        for (size_t i = 0; i < QS_COUNT(all); i++)
            if (all[i].data)
                kept[count++] = (qs_kept_rows){.slice = slices[i],
                                               .bits = slices[i]->row_bits,
                                               .rows_a_shot = rows,
                                               .rows = all[i]};
    }
    return count;
}

/* ---- Costs */

static qs_work_shape shape(const qs_workload *load) {
    qs_global_options options = options_of(load->decoder, load->subject, &load->form);
    qs_global_plan split = qs_plan_global(load->subject, &options, &load->form, 2);
    return (qs_work_shape){
        .window = options.windows.window,
        .layers_in_view = qs_layers_in_view(options.windows, load->form.layers),
        /* The solver's ranks meet at each step of growth, if they split a view at all. */
        .meeting_faults = split.expects_busy_views && split.first_part_holds_all ? INFINITY : 1e5,
        .batch_unit = load->form.layers > 1 ? QS_USUAL_BATCH_UNIT
                                            : (uint64_t)QS_VECTOR_SLACK * options.threads,
        .least_stint = qs_is_small_shot(load->subject, &options, load->form.layers)
                           ? (uint64_t)QS_COMMON_VECTOR * options.threads
                           : 0,
        /* Threads should split a shot only if there are too few shots to have one each. */
        .least_shots_together = options.threads};
}

/* The decoder is much quicker with a shot in every lane, so it always gets enough shots for that.
 */
static uint64_t longest_batch(const qs_workload *load, uint32_t ranks, uint64_t quick) {
    qs_batch_form form = load->form;
    form.max_shots = QS_MAX_BATCH;
    form.max_layers = qs_workload_layers_at_once(load);
    qs_global_options options = options_of(load->decoder, load->subject, &form);
    qs_global_plan plan = qs_plan_global(load->subject, &options, &form, ranks);
    uint64_t full = (uint64_t)plan.lanes.shots * (options.threads / plan.parts_a_rank);
    uint64_t tries = options.high_effort ? USUAL_TRIES_AT_HIGH_EFFORT : options.tries;
    return full * qs_max(1, quick * options.threads / tries / full);
}

static double bytes(const qs_workload *load, uint32_t ranks) {
    qs_batch_form form = load->form;
    form.max_shots = qs_max(1, qs_min(load->shots, qs_workload_longest_batch(load, ranks)));
    form.max_layers = qs_workload_layers_at_once(load);
    qs_global_options options = options_of(load->decoder, load->subject, &form);
    return qs_global_bytes(load->subject, &options, &form, ranks);
}

const qs_operations qs_global_operations = {.can = {.models = true,
                                                    .any_geometry = true,
                                                    .layers = true,
                                                    .priors = true,
                                                    .confidence = true,
                                                    .weights = true,
                                                    .both_types_jointly = true,
                                                    .obeys_certainty = true,
                                                    .needs_equal_ranks = true,
                                                    .revision = 1},
                                            .complete = complete,
                                            .doubt = doubt,
                                            .init = init,
                                            .decode = decode,
                                            .committed_layers = committed_layers,
                                            .list_kept_rows = list_kept_rows,
                                            .shape = shape,
                                            .bytes = bytes,
                                            .longest_batch = longest_batch};
