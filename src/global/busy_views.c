#include "global/busy_views.h"

#include "global/results.h"

/* At high effort the options' tries are a cap for one place. A whole view gets no more than this.
 */
enum { MOST_TRIES_OF_A_VIEW = 8 };

static bool takes_part(const qs_busy_decoder *decoder) {
    return !decoder->is_for_first_part || decoder->held->parts->team->rank == 0;
}

static qseam_status build(qs_busy_decoder *decoder, qseam_error *error) {
    const qs_parts *parts = decoder->held->parts;
    if (decoder->is_for_first_part) {
        decoder->alone = qs_team_of_one();
        decoder->whole = *parts;
        decoder->whole.team = &decoder->alone;
        decoder->whole.on_each_rank = decoder->options.threads = 1;
        parts = &decoder->whole;
    }
    qs_batch_form form = decoder->held->form;
    form.corrections |= form.weights || decoder->review;
    return qs_workers_init(decoder->arena, parts, &decoder->options, &form, &decoder->workers,
                           error);
}

static qseam_status allocate_lists(qs_busy_decoder *decoder, qseam_error *error) {
    size_t shots = decoder->held->form.max_shots;
    if (!decoder->review && !decoder->held->form.weights && !decoder->held->form.corrections)
        return QSEAM_OK;
    decoder->found = QS_NEW(decoder->arena, qs_found_faults, shots);
    decoder->unused_confidence = QS_NEW(decoder->arena, float, shots);
    for (size_t shot = 0; shot < shots && decoder->found; shot++)
        decoder->found[shot].arena = qs_arena_child(decoder->arena);
    return qs_arena_status(decoder->arena, error);
}

qseam_status qs_build_busy_decoder(qs_busy_decoder *decoder, qseam_error *error) {
    if (decoder->is_built)
        return QSEAM_OK;
    if (decoder->options.high_effort)
        decoder->options.tries = (uint32_t)qs_min(decoder->options.tries, MOST_TRIES_OF_A_VIEW);
    QS_TRY(qs_team_agree(decoder->held->parts->team, allocate_lists(decoder, error), error));
    QS_TRY(qs_team_agree(decoder->held->parts->team,
                         takes_part(decoder) ? build(decoder, error) : QSEAM_OK, error));
    decoder->is_built = true;
    return QSEAM_OK;
}

/* The outputs of the shots from one on. */
static qs_batch outputs_from(const qs_batch *batch, size_t first) {
    return (qs_batch){.predictions = qs_rows_from(batch->predictions, first),
                      .corrections = qs_rows_from(batch->corrections, first),
                      .outcomes = batch->outcomes + first,
                      .confidence = batch->confidence + first,
                      .stop = batch->stop};
}

/* A graph knows nothing of erasures. */
static bool is_reviewed(const qs_busy_decoder *decoder, qs_view view) {
    return decoder->review && !view.has_erasures;
}

/* The chance of one of the rank's faults in this shot. */
static double chance_in_shot(const qs_held_layers *held, const qs_batch batches[QS_PAULIS],
                             size_t shot, qs_index fault) {
    const qs_graph *graph = held->graph;
    qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
    if (graph->operations->correction_bits(graph, fault, bits) > 0) {
        qs_index at = qs_slice_position(&held->parts->faults, bits[0].bit);
        qs_chances priors = batches[bits[0].pauli].priors;
        const uint8_t *erased = qs_row(held->erasures[bits[0].pauli],
                                       qs_held_row(held, shot, fault / graph->faults_a_layer));
        if (erased && qs_bit(erased, at))
            return 0.5;
        if (priors.data)
            return priors.data[shot * priors.stride + at];
    }
    return qs_named_chance(graph, fault);
}

/* Of those that the solver has committed. */
static void report_faults(const qs_busy_decoder *decoder, const qs_batch batches[QS_PAULIS],
                          size_t shot, qs_view view) {
    const qs_held_layers *held = decoder->held;
    const qs_word_list *faults = &decoder->found[shot].faults;
    for (const qs_index *fault = faults->items; fault < faults->items + faults->count; fault++) {
        if (*fault >= view.next_cut * held->graph->faults_a_layer)
            continue;
        held->progress[shot].weight +=
            qs_reported_weight(chance_in_shot(held, batches, shot, *fault));
        qs_tell_listener(batches, held->graph, *fault);
    }
}

static qseam_status solve(qs_busy_decoder *decoder, const qs_batch batches[QS_PAULIS], size_t first,
                          size_t shots, qs_view view, qseam_error *error) {
    const qs_held_layers *held = decoder->held;
    bool is_reported = held->form.weights || batches[qs_first_type(&held->form)].listener;
    qs_batch outputs[QS_PAULIS] = {0};
    qs_window_task task = {
        .batches = outputs,
        .shots = shots,
        .layers = {.count = (uint32_t)(view.top - view.cut), .open_top = !view.is_last},
        .committed = (uint32_t)(view.next_cut - view.cut),
        .follows_another = view.cut > 0,
        .tries = is_reviewed(decoder, view) ? 1 : decoder->options.tries,
        .found = is_reported || decoder->review ? decoder->found + first : NULL,
        .graph = held->graph,
        .first_layer = view.cut};
    size_t row = view.cut - held->progress[first].first;
    QS_EACH_TYPE (pauli, &held->form) {
        qs_observed all = {.detectors = qs_rows_from(held->pending[pauli], row),
                           .erasures = qs_rows_from(held->erasures[pauli], row),
                           .rows_a_shot = held->plan.capacity,
                           .priors = batches[pauli].priors};
        task.observed[pauli] = qs_observed_from(all, first);
        outputs[pauli] = outputs_from(&batches[pauli], first);
        if (is_reviewed(decoder, view))
            outputs[pauli].confidence = decoder->unused_confidence + first;
    }
    QS_TRY(qs_workers_run(&decoder->workers, &task, error));
    for (size_t shot = first; shot < first + shots && is_reported; shot++)
        report_faults(decoder, batches, shot, view);
    return QSEAM_OK;
}

/* The solver knows no islands, so each of its cuts is forced. */
static void move_on(qs_shot_progress *progress, qs_view view) {
    progress->cut = progress->history = view.next_cut;
    progress->top = progress->doubt_end = 0;
    progress->forced_cuts += !view.is_last;
}

/* The solver takes shots side by side if their views are alike. */
static size_t end_of_alike(const qs_held_layers *held, size_t first, size_t shots, qs_view view) {
    const qs_shot_progress *progress = held->progress;
    size_t end = first + 1;
    for (; end < shots && progress[end].first == progress[first].first; end++) {
        qs_view other = qs_next_view(held, end);
        if (other.kind != view.kind || other.cut != view.cut ||
            other.has_erasures != view.has_erasures)
            break;
    }
    return end;
}

/* Collective, unless the first part solves alone and nothing is reviewed. */
static qseam_status decode_view(qs_busy_decoder *decoder, const qs_batch batches[QS_PAULIS],
                                size_t first, size_t end, qs_view view, qseam_error *error) {
    for (size_t shot = first; shot < end && decoder->found; shot++)
        decoder->found[shot].faults.count = 0;
    qseam_status status =
        takes_part(decoder) ? solve(decoder, batches, first, end - first, view, error) : QSEAM_OK;
    for (size_t shot = first; shot < end && decoder->found && status == QSEAM_OK; shot++)
        status = qs_arena_status(decoder->found[shot].arena, error);
    if (decoder->review || (decoder->held->form.weights && !decoder->is_for_first_part))
        status = qs_team_agree(decoder->held->parts->team, status, error);
    if (status == QSEAM_OK && is_reviewed(decoder, view))
        status = decoder->review(decoder->context, first, end - first, view, decoder->found, error);
    for (size_t shot = first; shot < end; shot++)
        move_on(&decoder->held->progress[shot], view);
    return status;
}

qseam_status qs_decode_busy_views(qs_busy_decoder *decoder, const qs_batch batches[QS_PAULIS],
                                  qseam_error *error) {
    qs_held_layers *held = decoder->held;
    size_t shots = batches[qs_first_type(&held->form)].shots;
    qseam_status status = QSEAM_OK;
    QS_TRY(qs_build_busy_decoder(decoder, error));
    for (size_t first = 0; first < shots && status == QSEAM_OK;) {
        qs_view view = qs_next_view(held, first);
        if (view.kind != QS_BUSY_VIEW) {
            first++;
            continue;
        }
        status = decode_view(decoder, batches, first, end_of_alike(held, first, shots, view), view,
                             error);
    }
    return decoder->is_for_first_part ? qs_team_agree(held->parts->team, status, error) : status;
}
