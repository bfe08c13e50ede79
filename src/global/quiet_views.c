#include "global/quiet_views.h"

#include "base/clock.h"
#include "global/bundles.h"
#include "global/commits.h"
#include "global/open_graph.h"
#include "global/team_reviews.h"

/* Reviewing all places takes about this many times as long as growth. */
enum { REVIEW_COST = 100 };

struct qs_quiet_decoder {
    qs_held_layers *held;
    qs_quiet_settings settings;
    qs_mail mail;
    qs_territory territory;
    qs_open_graph open, closed; /* for growth, and for reviews */
    qs_team_grower *grower, *history_grower;
    qs_team_reviewer *reviewer; /* NULL if nothing is reviewed */
    qs_committer committer;
    qs_word_list lit;
    qseam_status status;
    qseam_error error;
    double reviewing_seconds;

    /* The view in hand, and its shot's progress before it. */
    size_t shot;
    qs_view view;
    qs_shot_progress before;
};

static qseam_status init(qs_arena *arena, qs_quiet_decoder *decoder, qseam_error *error) {
    qs_held_layers *held = decoder->held;
    const qs_quiet_settings *settings = &decoder->settings;
    decoder->mail = qs_mail_new(arena, settings->team);
    decoder->committer = qs_committer_new(&decoder->mail, held);
    qs_open_graph_init(arena, held->graph, &decoder->open);
    qs_open_graph_init(arena, held->graph, &decoder->closed);
    QS_TRY(qs_territory_init(arena, held->graph, held->parts, settings->part,
                             settings->only_in_time, &decoder->territory, error));
    QS_TRY(qs_team_grower_new(&decoder->mail, &decoder->territory, &decoder->grower, error));
    if (!held->plan.place)
        return QSEAM_OK;
    QS_TRY(
        qs_team_grower_new(&decoder->mail, &decoder->territory, &decoder->history_grower, error));
    return qs_team_reviewer_new(&decoder->mail, &decoder->territory, settings->review,
                                &decoder->reviewer, error);
}

qseam_status qs_quiet_decoder_new(qs_arena *arena, qs_held_layers *held, qs_quiet_settings settings,
                                  qs_quiet_decoder **decoder, qseam_error *error) {
    qs_quiet_decoder *made = *decoder = QS_NEW(arena, qs_quiet_decoder, 1);
    QS_TRY(qs_team_agree(settings.team, qs_arena_status(arena, error), error));
    *made = (qs_quiet_decoder){.held = held, .settings = settings};
    QS_TRY(qs_team_agree(settings.team, init(arena, made, error), error));
    qs_team_reduce(settings.team, QS_MAX_DOUBLE, &made->territory.cost_in_space, 1);
    return QSEAM_OK;
}

qseam_status qs_quiet_status(const qs_quiet_decoder *decoder, qseam_error *error) {
    if (decoder->status != QSEAM_OK) {
        *error = decoder->error;
        return decoder->status;
    }
    if (decoder->reviewer)
        QS_TRY(qs_team_reviewer_status(decoder->reviewer, error));
    return qs_arena_status(decoder->mail.arena, error);
}

double qs_reviewing_seconds(const qs_quiet_decoder *decoder) {
    return decoder->reviewing_seconds;
}

/* ---- Growing */

static qs_index start_of(const qs_quiet_decoder *decoder, uint64_t layer) {
    return layer * decoder->held->graph->detectors_a_layer;
}

/* Collective. Grows the detectors that these rows light in the layers [first, end), with an open
 * floor unless that is 0. */
static qs_island_share grow(qs_quiet_decoder *decoder, qs_team_grower *grower,
                            const qs_rows rows[QS_PAULIS], uint64_t floor, uint64_t first,
                            uint64_t end) {
    size_t row = qs_held_row(decoder->held, decoder->shot, first);
    const qs_rows from_first[] = {qs_rows_from(rows[QS_X_ERRORS], row),
                                  qs_rows_from(rows[QS_Z_ERRORS], row)};
    qs_collect_lit(&decoder->territory, &decoder->mail, from_first, first, end, &decoder->lit);
    const qs_graph *graph = qs_graph_between(&decoder->open, floor,
                                             decoder->view.is_last ? QS_NO_TOP : decoder->view.top);
    qs_island_share share;
    qseam_error error;
    qseam_status status =
        qs_grow_on_team(grower, graph, qs_numbers_in(&decoder->lit), &share, &error);
    if (status != QSEAM_OK && decoder->status == QSEAM_OK) {
        decoder->status = status;
        decoder->error = error;
    }
    return share;
}

/* The least and the greatest of some numbers. */
typedef struct extent {
    qs_index low, high;
} extent;

static extent extent_of(qs_numbers numbers) {
    extent found = {.low = UINT64_MAX};
    for (size_t i = 0; i < numbers.count; i++)
        found = (extent){.low = qs_min(found.low, numbers.items[i]),
                         .high = qs_max(found.high, numbers.items[i])};
    return found;
}

static bool begins_in_window(const qs_quiet_decoder *decoder, const qs_island *island) {
    return extent_of(island->lit).low < start_of(decoder, decoder->view.next_cut);
}

/* The lowest detector that a fault can join to the layers from `top` on. */
static qs_index below_top(const qs_quiet_decoder *decoder, uint64_t top) {
    return start_of(decoder, top - qs_min(top, decoder->held->graph->span));
}

/* ---- Surveying */

/* What a view's islands come to. Each is the largest that any part has found. */
enum {
    FAILED,
    TALLEST,       /* in layers, like the next three */
    COMMITTED_END, /* of the islands that begin in the window */
    DOUBT_END,     /* of the doubtful ones that extend into it */
    DEPTH,         /* how far down those at the top extend */
    IS_LATE,       /* one joins the last view's top to the islands that it committed */
    HEAVIEST,      /* the length of one that begins in the window, and gets no review */
    OUTCOME,       /* of each type */
    FINDINGS = OUTCOME + QS_PAULIS
};

/* Until the survey is complete, heights and ends count detectors and not layers. */
static void survey_island(const qs_quiet_decoder *decoder, const qs_island *island,
                          uint64_t found[FINDINGS]) {
    const qs_graph *graph = decoder->held->graph;
    const qs_shot_progress *before = &decoder->before;
    extent reach = extent_of(island->reach);
    found[TALLEST] = qs_max(found[TALLEST], reach.high + 1 - reach.low);
    if (reach.high >= below_top(decoder, decoder->view.top))
        found[DEPTH] = qs_max(found[DEPTH], start_of(decoder, decoder->view.top) - reach.low);
    found[IS_LATE] |= before->top && reach.high >= below_top(decoder, before->top) &&
                      reach.low < start_of(decoder, before->committed_end + graph->span);
    if (island->doubtful && reach.low < start_of(decoder, decoder->view.next_cut + graph->span))
        found[DOUBT_END] = qs_max(found[DOUBT_END], reach.high + 1);
    if (!begins_in_window(decoder, island))
        return;
    found[COMMITTED_END] = qs_max(found[COMMITTED_END], reach.high + 1);
    if (!island->doubtful || !decoder->reviewer)
        found[HEAVIEST] = qs_max(found[HEAVIEST], island->length);
    if (island->outcome != QS_SOLVED) {
        qs_pauli pauli = qs_bit_of_detector(graph, reach.low).pauli;
        if (!qs_subject_predicts(decoder->held->parts->subject, pauli) &&
            decoder->held->form.types[!pauli])
            pauli = !pauli;
        uint64_t *outcome = &found[OUTCOME + pauli];
        *outcome = qs_max(*outcome, island->outcome);
    }
}

/* Collective. */
static void survey(const qs_quiet_decoder *decoder, qs_island_share share,
                   uint64_t found[FINDINGS]) {
    qseam_error unread;
    memset(found, 0, FINDINGS * sizeof *found);
    found[FAILED] = qs_quiet_status(decoder, &unread) != QSEAM_OK;
    for (size_t i = 0; i < share.count; i++)
        survey_island(decoder, share.items[i], found);
    for (unsigned i = TALLEST; i <= DEPTH; i++)
        found[i] = qs_ceil_div(found[i], qs_max(1, decoder->held->graph->detectors_a_layer));
    qs_team_take_largest(decoder->mail.team, found, FINDINGS);
    found[COMMITTED_END] = qs_max(found[COMMITTED_END], decoder->before.committed_end);
}

/* The next view must not find an island that joins this top to what is committed. Islands get rarer
 * exponentially with their height, so one that is half as tall again as the tallest is very rare.
 */
static uint64_t buffer_needed(const qs_quiet_decoder *decoder, const uint64_t found[FINDINGS]) {
    const qs_held_layers *held = decoder->held;
    uint64_t cut = decoder->view.next_cut;
    return qs_max(found[COMMITTED_END], cut + held->plan.place) - cut + found[TALLEST] * 3 / 2 +
           3 * (uint64_t)held->graph->span;
}

/* ---- Reviewing */

/* Reviews keep clear of the layers whose faults depend on where the shot ends, which a stream does
 * not know yet. */
static uint64_t clearance(const qs_quiet_decoder *decoder) {
    return decoder->held->graph->span + (uint64_t)1;
}

static void start_review(qs_quiet_decoder *decoder) {
    uint64_t top = decoder->view.top;
    uint64_t end = decoder->view.is_last ? QS_NO_TOP : top - qs_min(top, clearance(decoder));
    qs_start_review(decoder->reviewer, qs_graph_below(&decoder->closed, end));
}

static void hand_to_reviewer(qs_quiet_decoder *decoder, qs_island_share share) {
    for (size_t i = 0; i < share.count; i++)
        if (share.items[i]->outcome == QS_SOLVED)
            qs_add_to_review(decoder->reviewer, share.items[i]->faults, share.items[i]->doubtful);
}

/* Collective. */
static qs_review_result review_seeds(qs_quiet_decoder *decoder, uint64_t first_old) {
    const qs_held_layers *held = decoder->held;
    bool is_timed = decoder->settings.part == 0;
    double start = is_timed ? qs_now() - held->parts->team->waiting_seconds : 0;
    qs_seed_layers layers = {
        .first_old = first_old, .first_new = decoder->view.cut, .end = decoder->view.next_cut};
    /* Parts that stopped at different times would wait for each other forever. */
    const volatile int *stop = decoder->mail.team->size == 1
                                   ? decoder->committer.batches[qs_first_type(&held->form)].stop
                                   : NULL;
    qs_review_result result = qs_review_on_team(decoder->reviewer, layers, stop);
    if (is_timed)
        decoder->reviewing_seconds += qs_now() - held->parts->team->waiting_seconds - start;
    return result;
}

/* Collective. The islands that earlier views committed are grown again. That is seldom needed, and
 * saves keeping them. */
static qs_review_result review(qs_quiet_decoder *decoder, qs_island_share share) {
    const qs_held_layers *held = decoder->held;
    uint64_t cut = decoder->view.cut;
    uint64_t floor = qs_max(decoder->before.history, cut - qs_min(cut, held->plan.history));
    start_review(decoder);
    hand_to_reviewer(decoder, share);
    if (floor < cut) {
        uint64_t end = qs_max(cut, decoder->before.committed_end) + held->graph->span;
        hand_to_reviewer(decoder, grow(decoder, decoder->history_grower, held->explained, floor,
                                       floor, qs_min(decoder->view.top, end)));
    }
    return review_seeds(decoder, qs_max(floor, cut - qs_min(cut, 2 * held->plan.place)));
}

/* ---- Committing */

/* The next view will explain what this leaves. */
static void commit_below_cut(qs_quiet_decoder *decoder, qs_numbers faults, bool are_added) {
    uint64_t cut = decoder->view.next_cut;
    for (const qs_index *fault = faults.items; fault < faults.items + faults.count; fault++) {
        if (*fault >= cut * decoder->held->graph->faults_a_layer)
            continue;
        qs_commit_fault(&decoder->committer, *fault, are_added);
        qs_explain_detectors_of(&decoder->committer, *fault, start_of(decoder, cut));
    }
}

static void commit_all(qs_quiet_decoder *decoder, qs_numbers faults, bool are_added) {
    for (size_t i = 0; i < faults.count; i++)
        qs_commit_fault(&decoder->committer, faults.items[i], are_added);
}

static void commit_island(qs_quiet_decoder *decoder, const qs_island *island) {
    const qs_view *view = &decoder->view;
    qs_index cut = start_of(decoder, view->next_cut);
    qs_index high = view->is_last ? 0 : extent_of(island->reach).high;
    if (island->outcome == QS_SOLVED && !view->is_last && high >= below_top(decoder, view->top)) {
        commit_below_cut(decoder, island->faults, true);
        return;
    }
    if (island->outcome == QS_SOLVED)
        commit_all(decoder, island->faults, true);
    for (size_t i = 0; i < island->lit.count && high >= cut; i++)
        if (island->lit.items[i] >= cut)
            qs_explain_detector(&decoder->committer, island->lit.items[i]);
}

/* Local, on the rank's first thread. */
static void move_on(const qs_quiet_decoder *decoder, const uint64_t found[FINDINGS],
                    qs_review_result reviewed) {
    const qs_held_layers *held = decoder->held;
    const qs_view *view = &decoder->view;
    qs_shot_progress *progress = &held->progress[decoder->shot];
    uint64_t clear = view->top - qs_min(view->top, found[DEPTH] + held->graph->span);
    uint64_t reviewed_end = reviewed.end_layer ? reviewed.end_layer + clearance(decoder) : 0;
    bool is_forced = !view->is_last && qs_max(found[COMMITTED_END], reviewed_end) > clear;
    QS_EACH_TYPE (pauli, &held->form) {
        uint8_t *outcome = &decoder->committer.batches[pauli].outcomes[decoder->shot];
        size_t row = qs_held_row(held, decoder->shot, view->cut);
        if (*outcome == QS_SOLVED)
            *outcome = (uint8_t)found[OUTCOME + pauli];
        if (held->explained[pauli].data && !view->is_last)
            qs_bits_xor(qs_row(held->explained[pauli], row), 0, qs_row(held->pending[pauli], row),
                        0, 8 * (view->next_cut - view->cut) * held->pending[pauli].stride);
    }
    progress->cut = view->next_cut;
    progress->top = is_forced ? 0 : view->top;
    progress->committed_end = found[COMMITTED_END];
    progress->doubt_end = qs_max(progress->doubt_end, found[DOUBT_END]);
    progress->heaviest = qs_max(progress->heaviest, found[HEAVIEST]);
    progress->forced_cuts += is_forced + found[IS_LATE];
    progress->odds_against += reviewed.odds_against;
}

/* Collective. */
static void commit(qs_quiet_decoder *decoder, qs_island_share share, qs_review_result reviewed) {
    for (size_t i = 0; i < share.count; i++)
        if (begins_in_window(decoder, share.items[i]))
            commit_island(decoder, share.items[i]);
    commit_all(decoder, reviewed.added, true);
    commit_all(decoder, reviewed.removed, false);
    qs_finish_commits(&decoder->committer, !decoder->view.is_last);
}

/* ---- The whole */

static void decode_surveyed(qs_quiet_decoder *decoder, qs_island_share share,
                            const uint64_t found[FINDINGS]) {
    qs_held_layers *held = decoder->held;
    uint64_t buffer = decoder->before.buffer, needed = buffer_needed(decoder, found);
    bool is_writer = decoder->settings.part == 0;
    if (!decoder->view.is_last && needed > buffer && buffer < held->plan.largest_buffer) {
        if (is_writer)
            held->progress[decoder->shot].buffer =
                qs_min(held->plan.largest_buffer, needed + needed / 4);
        return;
    }
    qs_review_result reviewed = {0};
    if (decoder->reviewer && (decoder->settings.review.high_effort || found[DOUBT_END] ||
                              decoder->before.doubt_end > decoder->view.cut))
        reviewed = review(decoder, share);
    commit(decoder, share, reviewed);
    if (is_writer)
        move_on(decoder, found, reviewed);
}

static void take_view(qs_quiet_decoder *decoder, const qs_batch batches[QS_PAULIS], size_t shot,
                      qs_view view, uint64_t work) {
    decoder->committer.batches = batches;
    decoder->committer.shot = decoder->shot = shot;
    decoder->view = view;
    decoder->before = decoder->held->progress[shot];
    qs_choose_borders(&decoder->territory, view.cut, view.top, work);
}

void qs_review_busy_view(qs_quiet_decoder *decoder, const qs_batch batches[QS_PAULIS], size_t shot,
                         qs_view view, qs_numbers faults) {
    take_view(decoder, batches, shot, view, REVIEW_COST * view.lit);
    start_review(decoder);
    qs_add_to_review(decoder->reviewer, faults, true);
    qs_review_result reviewed = review_seeds(decoder, view.cut);
    commit_below_cut(decoder, reviewed.added, true);
    commit_below_cut(decoder, reviewed.removed, false);
    qs_finish_commits(&decoder->committer, !view.is_last);
    if (decoder->settings.part == 0)
        decoder->held->progress[shot].odds_against += reviewed.odds_against;
}

bool qs_decode_quiet_view(qs_quiet_decoder *decoder, const qs_batch batches[QS_PAULIS], size_t shot,
                          qs_view view) {
    const qs_held_layers *held = decoder->held;
    bool reviews_all = decoder->reviewer && decoder->settings.review.high_effort;
    take_view(decoder, batches, shot, view, (reviews_all ? REVIEW_COST : 1) * view.lit);
    qs_island_share share = grow(decoder, decoder->grower, held->pending, 0, view.cut, view.top);
    uint64_t found[FINDINGS];
    survey(decoder, share, found);
    if (found[FAILED])
        return false;
    decode_surveyed(decoder, share, found);
    /* The other threads must not go on before the first has written. */
    if (held->parts->on_each_rank > 1)
        qs_team_any(decoder->mail.team, false);
    return true;
}
