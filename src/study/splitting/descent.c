#include "study/splitting/descent.h"

static void consider(qs_walker *walker, qs_descent *d, size_t member, const qs_list *candidate,
                     double ratio) {
    d->candidates++;
    d->sums[member] += ratio;
    if (qs_random_unit(&walker->random) * d->sums[member] <= ratio)
        qs_copy_hits(d->walk.arena, candidate, &d->chosen[member]);
}

/* Where nearly all hits are needed for the failure, the members are the candidates as they are. An
 * error of k hits has the chance scale^k exp(-scale * total rate), times a constant. */
static qseam_status descend_by_ratios(qs_walker *walker, qs_descent *d, qseam_error *error) {
    double lost_hits = d->thinning * d->walk.scale * qs_total_rate(walker->events),
           log_ratio_a_hit = qs_log_one_minus(d->thinning);
    for (uint32_t round = 0; round < d->rounds; round++) {
        QS_TRY(qs_walk_on(walker, &d->walk, QS_MOVES_A_ROUND, error));
        for (size_t i = 0; i < d->walk.count; i++)
            consider(walker, d, i, &d->walk.errors[i],
                     qs_exp(lost_hits + (double)d->walk.errors[i].count * log_ratio_a_hit));
    }
    return QSEAM_OK;
}

/* ---- Thinning
 *
 * Elsewhere that ratio would mostly count harmless hits. So a candidate is a member that lost a
 * share of its hits, and still fails. That alone would overlook the failures which more noise tends
 * to cure. So a candidate's ratio is the number of tries that it takes, of giving it new hits in
 * place of the lost ones, until it fails again. The mean of that number makes up for them. The way
 * back from the error that fails again is just as likely, so the member moves there.
 *
 * A decoder takes about as long for a few errors as for a vector of them. So no member waits for
 * another's tries: each batch has the next proposal of every member, of whatever kind. */

enum { TURNS_A_ROUND = QS_MOVES_A_ROUND + 1 };

typedef struct traveller {
    size_t member;
    uint32_t turn;
    uint32_t tries; /* 0 unless it has a candidate */
    qs_list candidate;
} traveller;

static bool is_thinning(const traveller *t) {
    return t->turn % TURNS_A_ROUND == QS_MOVES_A_ROUND;
}

/* Thinning redraws the noise, so these moves need not. */
static qs_move move_of(const traveller *t) {
    return t->turn % (2 * TURNS_A_ROUND) == 1 ? QS_RENEW : QS_SHIFT;
}

static void propose(qs_walker *walker, const qs_descent *d, const traveller *t, qs_list *proposal) {
    qs_arena *arena = d->walk.arena;
    qs_copy_hits(arena, t->tries ? &t->candidate : &d->walk.errors[t->member], proposal);
    if (t->tries)
        qs_draw_hits(walker->events, qs_all_events(walker->events), d->thinning * d->walk.scale,
                     &walker->random, arena, proposal);
    else if (is_thinning(t))
        qs_thin_hits(&walker->random, d->thinning, proposal);
    else
        qs_change_hits(walker, &d->walk, move_of(t), proposal);
}

static void take_verdict(qs_walker *walker, qs_descent *d, traveller *t, qs_list *proposal,
                         bool failed) {
    if (!is_thinning(t)) {
        qs_end_move(&d->walk, move_of(t), t->member, proposal, failed);
    } else if (!t->tries) {
        t->tries = failed;
        if (failed)
            qs_copy_hits(d->walk.arena, proposal, &t->candidate);
    } else if (failed) {
        consider(walker, d, t->member, &t->candidate, t->tries);
        qs_copy_hits(d->walk.arena, proposal, &d->walk.errors[t->member]);
        t->tries = 0;
    } else {
        t->tries++;
    }
    t->turn += t->tries == 0;
}

static qseam_status descend_by_thinning(qs_walker *walker, qs_descent *d, qseam_error *error) {
    qs_walk *walk = &d->walk;
    traveller *travellers = QS_NEW(walk->arena, traveller, walk->count);
    QS_TRY(qs_arena_status(walk->arena, error));
    for (size_t i = 0; i < walk->count; i++)
        travellers[i].member = i;
    for (size_t count = walk->count, left = 0; count > 0; count = left) {
        for (size_t i = 0; i < count; i++)
            propose(walker, d, &travellers[i], &walk->proposals[i]);
        QS_TRY(qs_arena_status(walk->arena, error));
        QS_TRY(qs_judge_errors(walker, walk->proposals, count, walk->failed, error));
        left = 0;
        for (size_t i = 0; i < count; i++) {
            take_verdict(walker, d, &travellers[i], &walk->proposals[i], walk->failed[i]);
            if (travellers[i].turn < d->rounds * TURNS_A_ROUND)
                travellers[left++] = travellers[i];
        }
    }
    return qs_arena_status(walk->arena, error);
}

qseam_status qs_descend(qs_walker *walker, qs_descent *descent, qseam_error *error) {
    qs_walk *walk = &descent->walk;
    descent->sums = QS_NEW(walk->arena, double, walk->count);
    descent->chosen = QS_NEW(walk->arena, qs_list, walk->count);
    QS_TRY(qs_start_walk(walker, walk, error));
    return (descent->thins ? descend_by_thinning : descend_by_ratios)(walker, descent, error);
}
