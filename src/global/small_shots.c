#include "global/small_shots.h"

#include "base/threads.h"
#include "global/small/whole_rows.h"
#include "global/small/worker.h"

#include <stdatomic.h>

/* Beyond this many faults, a shot is worth splitting over ranks. */
enum { MOST_FAULTS = 1 << 21 };

/* A thread takes at most this many shots at a time. */
enum { MOST_SHOTS_A_TURN = 256 };

typedef struct thread_state {
    qs_arena *arena;
    qs_small_worker *workers[QS_PAULIS]; /* for each problem */
} thread_state;

struct qs_small_shots {
    const qs_parts *parts;
    qs_global_options options;
    qs_batch_form form; /* its layers are those that it is ready for, or 0 */

    qs_arena *arena; /* of all that depends on the layers */
    qs_problem problems[QS_PAULIS];
    size_t problem_count;
    thread_state *threads;
    uint32_t thread_count;

    /* The batch in hand. */
    qs_whole_shots shots;
    size_t end, shots_a_turn;
    atomic_size_t next[QS_PAULIS]; /* for each problem */
};

bool qs_is_small_shot(qs_subject subject, const qs_global_options *options, uint64_t layers) {
    if (!qs_subject_has_part_models(subject))
        return false;
    if (subject.stored)
        return subject.stored->detectors.rows <= MOST_FAULTS;
    qs_windows usual = qs_default_windows(subject.code);
    return qs_layers_in_view(options->windows, layers) == layers &&
           qs_layers_in_view(usual, layers) == layers &&
           subject.code->qubits * layers <= MOST_FAULTS;
}

qseam_status qs_small_shots_new(qs_arena *arena, const qs_parts *parts,
                                const qs_global_options *options, const qs_batch_form *form,
                                qs_small_shots **decoder, qseam_error *error) {
    qs_small_shots *made = *decoder = QS_NEW(arena, qs_small_shots, 1);
    qs_arena *own = qs_arena_child(arena);
    QS_TRY(qs_arena_status(arena, error));
    size_t shots_a_rank = qs_ceil_div(form->max_shots, parts->team->size);
    *made = (qs_small_shots){.parts = parts,
                             .options = *options,
                             .form = *form,
                             .arena = own,
                             .thread_count =
                                 (uint32_t)qs_max(1, qs_min(options->threads, shots_a_rank))};
    made->form.layers = 0;
    return QSEAM_OK;
}

static qseam_status add_problem(qs_small_shots *decoder, qs_batch_form form, qseam_error *error) {
    form.max_shots =
        qs_ceil_div(form.max_shots, (size_t)decoder->parts->team->size * decoder->thread_count);
    form.max_layers = form.layers;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        form.priors[pauli] = form.types[pauli] ? form.priors[pauli] : QS_NO_PRIORS;
    return qs_problem_init(decoder->arena, decoder->parts->subject, &decoder->options, &form,
                           &decoder->problems[decoder->problem_count++], error);
}

static qseam_status pose_problems(qs_small_shots *decoder, uint32_t layers, qseam_error *error) {
    qs_batch_form form = decoder->form;
    form.layers = layers;
    qs_arena_free(decoder->arena);
    decoder->problem_count = 0;
    if (decoder->options.rates.joint)
        QS_TRY(add_problem(decoder, form, error));
    else
        QS_EACH_TYPE (pauli, &decoder->form) {
            form.types[pauli] = true;
            form.types[!pauli] = false;
            QS_TRY(add_problem(decoder, form, error));
        }
    decoder->threads = QS_NEW(decoder->arena, thread_state, decoder->thread_count);
    for (uint32_t i = 0; i < decoder->thread_count && decoder->threads; i++) {
        thread_state *thread = &decoder->threads[i];
        thread->arena = qs_arena_child(decoder->arena);
        for (size_t j = 0; j < decoder->problem_count && thread->arena; j++)
            QS_TRY(qs_small_worker_new(thread->arena, &decoder->problems[j], &thread->workers[j],
                                       error));
    }
    return qs_arena_status(decoder->arena, error);
}

qseam_status qs_prepare_small_shots(qs_small_shots *decoder, uint32_t layers, qseam_error *error) {
    if (decoder->form.layers == layers)
        return QSEAM_OK;
    decoder->form.layers = 0;
    QS_TRY(qs_team_agree(decoder->parts->team, pose_problems(decoder, layers, error), error));
    decoder->form.layers = layers;
    return QSEAM_OK;
}

static qseam_status run_thread(void *context, uint32_t thread, qseam_error *error) {
    qs_small_shots *decoder = context;
    for (size_t i = 0; i < decoder->problem_count; i++) {
        qs_small_worker *worker = decoder->threads[thread].workers[i];
        qs_start_batch(worker, &decoder->shots);
        for (size_t first;
             (first = atomic_fetch_add(&decoder->next[i], decoder->shots_a_turn)) < decoder->end;)
            QS_TRY(qs_take_shots(worker, first, qs_min(first + decoder->shots_a_turn, decoder->end),
                                 error));
        QS_TRY(qs_finish_batch(worker, error));
    }
    return QSEAM_OK;
}

/* Collective. A rank takes consecutive shots, and its threads take turns at those. */
static qseam_status deal_shots(qs_small_shots *decoder, qseam_error *error) {
    qs_team *team = decoder->parts->team;
    size_t shots = decoder->shots.batches[qs_first_type(&decoder->form)].shots;
    size_t first = shots * team->rank / team->size,
           count = shots * (team->rank + 1) / team->size - first;
    uint32_t threads = (uint32_t)qs_min(decoder->thread_count, qs_max(1, shots / team->size));
    decoder->end = first + count;
    decoder->shots_a_turn =
        qs_min(MOST_SHOTS_A_TURN, qs_max(1, count / qs_max(1, threads) / QS_COMMON_VECTOR));
    for (size_t i = 0; i < QS_PAULIS; i++)
        atomic_store(&decoder->next[i], first);
    return qs_run_on_threads(team, threads, run_thread, decoder, error);
}

qseam_status qs_decode_small_shots(qs_small_shots *decoder, const qs_observed observed[QS_PAULIS],
                                   uint32_t layers, const qs_batch batches[QS_PAULIS],
                                   qseam_error *error) {
    QS_SCRATCH(scratch);
    bool is_sliced = decoder->parts->team->size > 1;
    QS_TRY(qs_prepare_small_shots(decoder, layers, error));
    QS_EACH_TYPE (pauli, &decoder->form) {
        decoder->shots.observed[pauli] = observed[pauli];
        decoder->shots.batches[pauli] = batches[pauli];
        qs_rows_clear(batches[pauli].predictions, batches[pauli].shots);
        qs_rows_clear(batches[pauli].corrections, batches[pauli].shots);
    }
    if (is_sliced)
        QS_TRY(qs_gather_rows(&scratch, decoder->parts, &decoder->form, &decoder->shots, error));
    qseam_status status = deal_shots(decoder, error);
    if (status != QSEAM_OK)
        decoder->form.layers = 0; /* work space may be half made, so the next batch starts afresh */
    else if (is_sliced)
        qs_share_outputs(decoder->parts, &decoder->form, &decoder->shots, batches);
    return status;
}

double qs_small_shots_weighing_seconds(const qs_small_shots *decoder) {
    double seconds = 0;
    for (size_t i = 0; i < decoder->problem_count && decoder->form.layers; i++)
        seconds += qs_small_worker_weighing_seconds(decoder->threads[0].workers[i]);
    return seconds;
}
