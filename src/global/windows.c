#include "global/windows.h"

#include "base/thread_team.h"
#include "base/threads.h"
#include "global/busy_views.h"
#include "global/quiet_views.h"
#include "global/results.h"
#include "global/team_reviews.h"
#include "model/code_graph.h"

#include <stdatomic.h>

struct qs_window_decoder {
    qs_graph graph;
    qs_held_layers held;
    qs_busy_decoder busy;

    /* For quiet views. Threads either split each one, or take different shots. */
    qs_review_settings review;
    uint32_t threads;
    qs_team **teams;
    qs_arena **arenas;
    qs_quiet_decoder **quiet;

    const qs_batch *batches;     /* in hand */
    size_t first_shot, end_shot; /* that the threads are to work on */
    atomic_size_t next_shot;
    qs_view busy_view;
    const qs_found_faults *found; /* in that view */
};

static bool threads_split_shots(const qs_window_decoder *decoder) {
    return decoder->held.parts->on_each_rank > 1;
}

/* ---- The threads' work */

static size_t shots_in_hand(const qs_window_decoder *decoder) {
    return decoder->batches[qs_first_type(&decoder->held.form)].shots;
}

/* Collective. */
static qseam_status run_on_shots(qs_window_decoder *decoder, size_t first, size_t shots,
                                 qs_thread_work *work, qseam_error *error) {
    decoder->first_shot = first;
    decoder->end_shot = first + shots;
    atomic_store(&decoder->next_shot, first);
    uint64_t threads =
        threads_split_shots(decoder) ? decoder->threads : qs_min(decoder->threads, shots);
    return qs_run_on_threads(decoder->held.parts->team, (uint32_t)threads, work, decoder, error);
}

/* A thread's next shot, when it has done this many. */
static size_t take_shot(qs_window_decoder *decoder, size_t done) {
    return threads_split_shots(decoder) ? decoder->first_shot + done
                                        : atomic_fetch_add(&decoder->next_shot, 1);
}

static qseam_status decode_quiet_views(void *context, uint32_t thread, qseam_error *error) {
    qs_window_decoder *decoder = context;
    qs_quiet_decoder *quiet = decoder->quiet[thread];
    bool is_alone = decoder->teams[0]->size == 1;
    const volatile int *stop = decoder->batches[qs_first_type(&decoder->held.form)].stop;
    for (size_t done = 0, shot = 0; (shot = take_shot(decoder, done)) < decoder->end_shot; done++) {
        for (qs_view view; (view = qs_next_view(&decoder->held, shot)).kind == QS_QUIET_VIEW;) {
            if (is_alone && stop && *stop)
                return QS_FAILED(error, "stopped");
            if (!qs_decode_quiet_view(quiet, decoder->batches, shot, view))
                return qs_quiet_status(quiet, error);
        }
    }
    return qs_quiet_status(quiet, error);
}

static qseam_status review_found_faults(void *context, uint32_t thread, qseam_error *error) {
    qs_window_decoder *decoder = context;
    bool brings_faults = thread == 0 || !threads_split_shots(decoder);
    for (size_t done = 0, shot = 0; (shot = take_shot(decoder, done)) < decoder->end_shot; done++)
        qs_review_busy_view(decoder->quiet[thread], decoder->batches, shot, decoder->busy_view,
                            brings_faults ? qs_numbers_in(&decoder->found[shot].faults)
                                          : (qs_numbers){0});
    return qs_quiet_status(decoder->quiet[thread], error);
}

static qseam_status review_busy_views(void *context, size_t first, size_t shots, qs_view view,
                                      const qs_found_faults *found, qseam_error *error) {
    qs_window_decoder *decoder = context;
    decoder->busy_view = view;
    decoder->found = found;
    return run_on_shots(decoder, first, shots, review_found_faults, error);
}

/* ---- Setting up */

static qseam_status find_graph(qs_arena *arena, qs_subject subject,
                               const qs_global_options *options, const qs_batch_form *form,
                               qs_graph *graph, qseam_error *error) {
    qs_code_noise noise = {.has_type = {form->types[QS_X_ERRORS], form->types[QS_Z_ERRORS]},
                           .depolarizing = options->rates.joint,
                           .p = options->rates.joint ? 1.5 * options->rates.p : options->rates.p,
                           .q = options->rates.q,
                           .layers = form->layers};
    /* Past a rate of 1/2 every view is busy, and only the graph's shape matters. */
    noise.depolarizing &= options->rates.p <= 0.5;
    noise.p = fmin(noise.p, 1);
    return qs_subject_graph(arena, subject, noise, graph, error);
}

static qseam_status plan_views(qs_arena *arena, qs_subject subject, qs_window_decoder *decoder,
                               const qs_global_options *options, qseam_error *error) {
    qs_held_layers *held = &decoder->held;
    QS_TRY(find_graph(arena, subject, options, &held->form, &decoder->graph, error));
    held->can_be_busy = qs_subject_has_part_models(subject);
    held->can_be_quiet = !qs_has_priors(&held->form) && !decoder->graph.has_likely_faults;
    if (!held->can_be_busy && !held->can_be_quiet)
        return QS_BAD_INPUT(error, "an error has a chance above 1/2, which a circuit "
                                   "can have only if its shots are small");
    uint64_t place = 0;
    /* A file's places must measure what a stream's would. */
    qs_graph endless = decoder->graph;
    endless.layers = subject.code && endless.layers > 1 ? QS_ANY_LAYERS : endless.layers;
    if (held->can_be_quiet && (options->rounds > 0 || options->high_effort))
        QS_TRY(qs_measure_places(&endless, decoder->review, &place, error));
    held->plan = qs_plan_windows(&decoder->graph, held->form.layers, options, place);
    qs_allocate_held_layers(arena, held);
    return qs_arena_status(arena, error);
}

static qseam_status allocate_threads(qs_arena *arena, qs_window_decoder *decoder,
                                     qseam_error *error) {
    const qs_parts *parts = decoder->held.parts;
    decoder->quiet = QS_NEW(arena, qs_quiet_decoder *, decoder->threads);
    decoder->arenas = QS_NEW(arena, qs_arena *, decoder->threads);
    QS_TRY(qs_thread_teams_new(arena, parts->team, parts->on_each_rank, &decoder->teams, error));
    for (uint32_t thread = 0; thread < decoder->threads; thread++)
        decoder->arenas[thread] = qs_arena_child(arena);
    return qs_arena_status(arena, error);
}

static qseam_status init_thread(void *context, uint32_t thread, qseam_error *error) {
    qs_window_decoder *decoder = context;
    uint32_t part = threads_split_shots(decoder) ? thread : 0;
    /* A model's layers may all differ, so a border in space would have to be found for each. */
    bool only_in_time = decoder->busy.is_for_first_part || decoder->held.parts->subject.in_layers;
    qs_quiet_settings settings = {.team = decoder->teams[part],
                                  .part = part,
                                  .only_in_time = only_in_time,
                                  .review = decoder->review};
    return qs_quiet_decoder_new(decoder->arenas[thread], &decoder->held, settings,
                                &decoder->quiet[thread], error);
}

qseam_status qs_window_decoder_new(qs_arena *arena, const qs_parts *parts,
                                   const qs_global_options *options, const qs_batch_form *form,
                                   qs_global_plan plan, qs_window_decoder **decoder,
                                   qseam_error *error) {
    qs_window_decoder *made = *decoder = QS_NEW(arena, qs_window_decoder, 1);
    QS_TRY(qs_team_agree(parts->team, qs_arena_status(arena, error), error));
    made->held = (qs_held_layers){.parts = parts, .graph = &made->graph, .form = *form};
    made->busy = (qs_busy_decoder){.arena = arena,
                                   .held = &made->held,
                                   .options = *options,
                                   .is_for_first_part = plan.first_part_holds_all};
    made->review = (qs_review_settings){.high_effort = options->high_effort,
                                        .rounds = options->rounds,
                                        .most_tries = options->tries,
                                        .isa = options->isa};
    made->threads = parts->on_each_rank > 1 ? parts->on_each_rank
                                            : (uint32_t)qs_min(options->threads, form->max_shots);
    QS_TRY(
        qs_team_agree(parts->team, plan_views(arena, parts->subject, made, options, error), error));
    if (options->high_effort && made->held.plan.place) {
        made->busy.review = review_busy_views;
        made->busy.context = made;
    }
    if (plan.expects_busy_views)
        QS_TRY(qs_build_busy_decoder(&made->busy, error));
    if (!made->held.can_be_quiet)
        return QSEAM_OK;
    QS_TRY(qs_team_agree(parts->team, allocate_threads(arena, made, error), error));
    return qs_run_on_threads(parts->team, made->threads, init_thread, made, error);
}

/* ---- Decoding */

static bool has_view(const qs_window_decoder *decoder, qs_view_kind kind) {
    for (size_t shot = 0; shot < shots_in_hand(decoder); shot++)
        if (qs_next_view(&decoder->held, shot).kind == kind)
            return true;
    return false;
}

/* Collective. */
static qseam_status decode_views(qs_window_decoder *decoder, qseam_error *error) {
    for (;;) {
        if (has_view(decoder, QS_QUIET_VIEW)) {
            QS_TRY(run_on_shots(decoder, 0, shots_in_hand(decoder), decode_quiet_views, error));
        } else if (has_view(decoder, QS_BUSY_VIEW)) {
            QS_TRY(qs_decode_busy_views(&decoder->busy, decoder->batches, error));
        } else {
            return QSEAM_OK;
        }
    }
}

/* Each rank adds what its own faults come to, and rank 0 also what they all came to before. */
static void clear_shares(qs_window_decoder *decoder) {
    QS_EACH_TYPE (pauli, &decoder->held.form)
        qs_rows_clear(decoder->batches[pauli].predictions, shots_in_hand(decoder));
    for (size_t shot = 0; shot < shots_in_hand(decoder); shot++)
        decoder->held.progress[shot].weight = 0;
}

/* Collective. */
static void add_up_shares(qs_window_decoder *decoder) {
    qs_held_layers *held = &decoder->held;
    qs_team *team = held->parts->team;
    size_t shots = shots_in_hand(decoder);
    QS_EACH_TYPE (pauli, &held->form) {
        const qs_batch *batch = &decoder->batches[pauli];
        qs_team_reduce(team, QS_XOR_BYTES, batch->predictions.data,
                       shots * batch->predictions.stride);
        if (decoder->busy.is_for_first_part && decoder->busy.is_built) {
            qs_team_broadcast(team, 0, batch->outcomes, shots);
            qs_team_broadcast(team, 0, batch->confidence, shots * sizeof *batch->confidence);
        }
    }
    if (!held->form.weights)
        return;
    for (size_t shot = 0; shot < shots; shot++)
        held->counts[shot] = (uint64_t)held->progress[shot].weight;
    qs_team_reduce(team, QS_SUM_UINT64, held->counts, shots);
    for (size_t shot = 0; shot < shots; shot++)
        held->progress[shot].weight = (int64_t)held->counts[shot];
}

static void finish_shots(const qs_window_decoder *decoder) {
    QS_EACH_TYPE (pauli, &decoder->held.form) {
        const qs_batch *batch = &decoder->batches[pauli];
        for (size_t shot = 0; shot < batch->shots; shot++) {
            const qs_shot_progress *progress = &decoder->held.progress[shot];
            double odds = progress->odds_against +
                          qs_odds_without_review(&decoder->graph, progress->heaviest);
            float *confidence = &batch->confidence[shot];
            *confidence = batch->outcomes[shot] == QS_SOLVED
                              ? fminf(*confidence, qs_confidence_of(odds))
                              : -FLT_MAX;
            if (batch->weights)
                batch->weights[shot] = (float)((double)progress->weight / QS_REPORTED_WEIGHT_UNIT);
        }
    }
}

static void take_batches(qs_window_decoder *decoder, const qs_batch batches[QS_PAULIS],
                         qs_layer_range layers) {
    decoder->batches = batches;
    decoder->held.come = layers.first;
    if (layers.first == 0) {
        qs_start_held_shots(&decoder->held, shots_in_hand(decoder));
        if (decoder->busy.is_built)
            qs_workers_forget_priors(&decoder->busy.workers);
    }
    if (decoder->held.form.layers == QS_ANY_LAYERS && decoder->held.parts->subject.code)
        decoder->graph.layers = layers.is_last ? layers.first + layers.count : QS_ANY_LAYERS;
}

void qs_hold_layers(qs_window_decoder *decoder, const qs_batch batches[QS_PAULIS],
                    qs_layer_range layers) {
    take_batches(decoder, batches, layers);
    qs_add_layers(&decoder->held, batches, layers);
}

qseam_status qs_decode_in_windows(qs_window_decoder *decoder, const qs_batch batches[QS_PAULIS],
                                  qs_layer_range layers, qseam_error *error) {
    take_batches(decoder, batches, layers);
    bool has_decoded = false;
    do {
        qs_add_layers(&decoder->held, batches, layers);
        if (!has_view(decoder, QS_QUIET_VIEW) && !has_view(decoder, QS_BUSY_VIEW))
            continue;
        if (!has_decoded && decoder->held.parts->team->rank > 0)
            clear_shares(decoder);
        has_decoded = true;
        QS_TRY(decode_views(decoder, error));
    } while (decoder->held.come < layers.first + layers.count);
    if (has_decoded)
        add_up_shares(decoder);
    if (layers.is_last)
        finish_shots(decoder);
    return QSEAM_OK;
}

const qs_held_layers *qs_layers_held_by(const qs_window_decoder *decoder) {
    return &decoder->held;
}

qs_window_seconds qs_window_decoder_seconds(const qs_window_decoder *decoder) {
    const qs_workers *workers = &decoder->busy.workers;
    return (qs_window_seconds){
        .weighing = workers->workers ? qs_workers_weighing_seconds(workers) : 0,
        .reviewing = decoder->quiet ? qs_reviewing_seconds(decoder->quiet[0]) : 0};
}
