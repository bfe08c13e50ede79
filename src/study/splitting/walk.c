#include "study/splitting/walk.h"

/* The moves, in the order that they take turns, and the part of each that should be kept. */
static const qs_move turns[] = {QS_SHIFT, QS_REDRAW, QS_SHIFT, QS_RENEW};
static const double wanted_kept[QS_MOVES] = {
    [QS_SHIFT] = 0.3, [QS_REDRAW] = 0.35, [QS_RENEW] = 0.4};
static const double least_share = 1e-3;

void qs_copy_hits(qs_arena *arena, const qs_list *from, qs_list *to) {
    to->count = 0;
    if (from->count && QS_RESERVE(arena, to->items, to->capacity, from->count)) {
        memcpy(to->items, from->items, from->count * sizeof *to->items);
        to->count = from->count;
    }
}

void qs_walker_restart(qs_walker *walker, qs_random random) {
    walker->random = random;
    walker->decodes = 0;
    qs_map_clear(&walker->verdicts);
}

/* The order of the hits does not matter. */
static uint64_t hash_of(const qs_list *hits) {
    uint64_t sum = 0;
    for (size_t i = 0; i < hits->count; i++) {
        uint64_t word = qs_scramble(hits->items[i] + UINT64_C(1));
        sum += qs_scramble(word ^ word >> 29);
    }
    return sum;
}

static void remember(qs_walker *walker, uint64_t hash, bool fails) {
    uint32_t *verdict = qs_map_at(walker->arena, &walker->verdicts, hash);
    if (verdict)
        *verdict = fails;
}

qseam_status qs_judge_errors(qs_walker *walker, const qs_list *errors, size_t count, bool *failed,
                             qseam_error *error) {
    for (size_t next = 0; next < count;) {
        qs_list unknown[QS_JUDGED_AT_ONCE];
        size_t places[QS_JUDGED_AT_ONCE], waiting = 0;
        uint64_t hashes[QS_JUDGED_AT_ONCE];
        for (; next < count && waiting < QS_JUDGED_AT_ONCE; next++) {
            hashes[waiting] = hash_of(&errors[next]);
            const uint32_t *known = qs_map_at(walker->arena, &walker->verdicts, hashes[waiting]);
            QS_TRY(qs_arena_status(walker->arena, error));
            failed[next] = *known == true;
            unknown[waiting] = errors[next];
            places[waiting] = next;
            waiting += *known == QS_NONE;
        }
        bool verdicts[QS_JUDGED_AT_ONCE];
        walker->decodes += waiting;
        QS_TRY(walker->judge.fails(walker->judge.context, unknown, waiting, verdicts, error));
        for (size_t i = 0; i < waiting; i++)
            remember(walker, hashes[i], failed[places[i]] = verdicts[i]);
    }
    return QSEAM_OK;
}

/* Each step is reversible, and their number depends on nothing that they change. */
static void shift(qs_walker *walker, double share, qs_list *hits) {
    qs_random *random = &walker->random;
    size_t count = 1 + (size_t)(qs_random_unit(random) * 2 * share * (double)hits->count);
    for (size_t i = 0; i < count && hits->count; i++) {
        uint32_t *hit = &hits->items[qs_random_below(random, (uint32_t)hits->count)];
        for (uint32_t steps = 1 + qs_random_below(random, 2); steps > 0; steps--)
            *hit = qs_event_beside(walker->events, *hit, random);
    }
}

void qs_thin_hits(qs_random *random, double share, qs_list *hits) {
    size_t kept = 0;
    for (size_t i = 0; i < hits->count; i++)
        if (qs_random_unit(random) > share)
            hits->items[kept++] = hits->items[i];
    hits->count = kept;
}

static void redraw(qs_walker *walker, const qs_walk *walk, qs_list *hits) {
    double share = walk->shares[QS_REDRAW];
    qs_thin_hits(&walker->random, share, hits);
    qs_draw_hits(walker->events, qs_all_events(walker->events), share * walk->scale,
                 &walker->random, walk->arena, hits);
}

/* The stretch may hang over either end, so that all events are renewed equally often. */
static void renew(qs_walker *walker, const qs_walk *walk, qs_list *hits) {
    const qs_events *events = walker->events;
    double width = walk->shares[QS_RENEW] * events->count,
           end = qs_random_unit(&walker->random) * (events->count + width);
    uint32_t from = (uint32_t)fmax(end - width, 0), to = (uint32_t)fmin(end, events->count);
    size_t kept = 0;
    for (size_t i = 0; i < hits->count; i++)
        if (hits->items[i] < from || hits->items[i] >= to)
            hits->items[kept++] = hits->items[i];
    hits->count = kept;
    qs_draw_hits(events, (qs_stretch){.from = events->before[from], .to = events->before[to]},
                 walk->scale, &walker->random, walk->arena, hits);
}

void qs_change_hits(qs_walker *walker, const qs_walk *walk, qs_move move, qs_list *hits) {
    if (move == QS_SHIFT)
        shift(walker, walk->shares[QS_SHIFT], hits);
    else
        (move == QS_REDRAW ? redraw : renew)(walker, walk, hits);
}

void qs_end_move(qs_walk *walk, qs_move move, size_t number, qs_list *proposal, bool failed) {
    walk->tried[move]++;
    if (!failed)
        return;
    qs_list old = walk->errors[number];
    walk->errors[number] = *proposal;
    *proposal = old;
    walk->kept[move]++;
}

qseam_status qs_start_walk(qs_walker *walker, qs_walk *walk, qseam_error *error) {
    walk->proposals = QS_NEW(walk->arena, qs_list, walk->count);
    walk->failed = QS_NEW(walk->arena, bool, walk->count);
    for (size_t i = 0; i < walk->count; i++)
        remember(walker, hash_of(&walk->errors[i]), true);
    return qs_arena_status(walk->arena, error);
}

qseam_status qs_walk_on(qs_walker *walker, qs_walk *walk, uint32_t moves, qseam_error *error) {
    for (uint32_t made = 0; made < moves; made++) {
        qs_move move = turns[walk->moves++ % QS_COUNT(turns)];
        for (size_t i = 0; i < walk->count; i++) {
            qs_copy_hits(walk->arena, &walk->errors[i], &walk->proposals[i]);
            qs_change_hits(walker, walk, move, &walk->proposals[i]);
        }
        QS_TRY(qs_arena_status(walk->arena, error));
        QS_TRY(qs_judge_errors(walker, walk->proposals, walk->count, walk->failed, error));
        for (size_t i = 0; i < walk->count; i++)
            qs_end_move(walk, move, i, &walk->proposals[i], walk->failed[i]);
    }
    return QSEAM_OK;
}

/* A change to the share s leaves an error failing with a chance of about exp(-s n), if the failure
 * depends on n hits. Going only part of the way damps the noise. */
double qs_tuned_share(double share, double kept, double wanted) {
    double factor = sqrt(qs_log(wanted) / qs_log(fmin(fmax(kept, 0.001), 0.999)));
    return fmin(fmax(share * fmin(factor, 2), least_share), 1);
}

void qs_tune_shares(const qs_walk *walk) {
    for (qs_move move = 0; move < QS_MOVES; move++)
        if (walk->tried[move] > 0)
            walk->shares[move] =
                qs_tuned_share(walk->shares[move], (walk->kept[move] + 1) / (walk->tried[move] + 2),
                               wanted_kept[move]);
}
