/* A decode may take long, and a step very long. So workers come to meetings from inside their
 * steps, between two batches of decodes. A step that a meeting makes needless is called off. */
#include "study/splitting/splitting.h"

#include "base/clock.h"
#include "base/thread_team.h"
#include "base/threads.h"

static const double seconds_between_meetings = 0.5;

/* What a rank's workers have in common. */
typedef struct workshop {
    const qs_splitting *splitting;
    qs_team **teams;
    qs_ledger *ledger;  /* thread 0's; the others have copies */
    qs_word_list first; /* the ledger as it was given */
    double deadline;
    bool stopped;
} workshop;

typedef struct worker {
    workshop *shop;
    uint32_t thread;
    qs_team *team;
    qs_arena *arena;
    qs_ledger *ledger;
    qs_walker walker;

    /* It goes into the ledger at a meeting, once all workers have found it. */
    bool found_scale;
    double first_log_scale;

    qs_conclusion conclusion; /* as of the last meeting */
    uint64_t number;          /* of the population in hand, in the conclusion's next level */
    qs_word_list news;        /* the populations finished since the last meeting */
    double next_meeting, next_checkpoint;
    bool is_over, is_called_off;
    qseam_status ending; /* which all workers agree on */
} worker;

/* Collective. Every worker's ledger takes every worker's news. */
static qseam_status share_news(worker *w, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_team *team = w->team;
    uint64_t *counts = QS_NEW(&scratch, uint64_t, team->size), own_start = 0;
    qseam_status status = qs_arena_status(w->arena, error);
    QS_TRY(qs_team_agree(team, status ? status : qs_arena_status(&scratch, error), error));
    counts[team->rank] = w->news.count;
    qs_team_reduce(team, QS_SUM_UINT64, counts, team->size);
    qs_word_list all = {0};
    for (uint32_t rank = 0; rank < team->size; rank++) {
        own_start = rank == team->rank ? all.count : own_start;
        all.count += counts[rank];
    }
    all.items = QS_NEW(&scratch, uint64_t, all.count);
    QS_TRY(qs_team_agree(team, qs_arena_status(&scratch, error), error));
    if (w->news.count)
        memcpy(all.items + own_start, w->news.items, w->news.count * sizeof *all.items);
    w->news.count = 0;
    qs_team_reduce(team, QS_SUM_UINT64, all.items, all.count);
    return qs_team_agree(team, qs_ledger_take(w->ledger, &all, 0, error), error);
}

static qs_population in_hand(const worker *w) {
    return qs_ledger_get(w->ledger, w->conclusion.next_level, w->number);
}

/* Collective. Returns whether to go on. */
static bool report_progress(worker *w) {
    const qs_splitting *splitting = w->shop->splitting;
    const qs_conclusion *c = &w->conclusion;
    uint64_t done = 0, total = QS_PARTS_A_POPULATION * qs_max(c->expected, 1);
    for (uint64_t number = w->team->rank; number <= c->expected; number += w->team->size) {
        qs_population_head head = qs_ledger_get(w->ledger, c->next_level, number).head;
        double left = head.log_scale > 0 ? head.log_scale / w->ledger->first_log_scale : 0;
        done +=
            number != QS_SEARCH && head.steps ? (uint64_t)(QS_PARTS_A_POPULATION * (1 - left)) : 0;
    }
    qs_team_reduce(w->team, QS_SUM_UINT64, &done, 1);
    return w->thread != 0 || !splitting->progress ||
           splitting->progress(splitting->context, qs_min(done, total - 1), total);
}

/* Collective. Tells the others how far the population in hand has come, and saves the ledger. */
static qseam_status save(worker *w, qseam_error *error) {
    const qs_splitting *splitting = w->shop->splitting;
    qs_population population = in_hand(w);
    if (population.head.steps)
        qs_population_pack(&population, w->arena, &w->news);
    QS_TRY(share_news(w, error));
    qseam_status status = w->team->rank == 0 && splitting->save
                              ? splitting->save(splitting->context, w->ledger, error)
                              : QSEAM_OK;
    w->next_checkpoint = qs_now() + splitting->checkpoint_seconds;
    return qs_team_agree(w->team, status, error);
}

static qseam_status hold_meeting(worker *w, qseam_status own, qseam_error *error) {
    enum { STOP, TIME_IS_UP, CHECKPOINT, SIGNALS };
    QS_TRY(qs_team_agree(w->team, own, error));
    if (!qs_team_any(w->team, !w->found_scale) && !w->ledger->has_scale) {
        w->ledger->has_scale = true;
        w->ledger->first_log_scale = w->first_log_scale;
        w->ledger->scale_decodes = w->walker.decodes;
    }
    QS_TRY(share_news(w, error));
    double signals[SIGNALS] = {[STOP] = !report_progress(w),
                               [TIME_IS_UP] = qs_now() >= w->shop->deadline,
                               [CHECKPOINT] = qs_now() >= w->next_checkpoint};
    qs_team_reduce(w->team, QS_MAX_DOUBLE, signals, SIGNALS);
    qs_conclusion next = qs_conclude(w->ledger, w->shop->splitting->precision);
    w->is_over = next.is_final || signals[STOP] > 0 || signals[TIME_IS_UP] > 0;
    if (w->thread == 0)
        w->shop->stopped = signals[STOP] > 0 && !next.is_final;
    if (w->is_over || signals[CHECKPOINT] > 0)
        QS_TRY(save(w, error));
    if (next.next_level != w->conclusion.next_level) {
        w->is_called_off = true;
        w->number = w->team->rank;
    }
    w->conclusion = next;
    return QSEAM_OK;
}

/* Collective. `own` is how this worker's last piece of work ended. */
static void meet(worker *w, qseam_status own, qseam_error *error) {
    w->ending = hold_meeting(w, own, error);
    w->is_over |= w->ending != QSEAM_OK;
    w->is_called_off |= w->is_over;
    w->next_meeting = fmin(qs_now() + seconds_between_meetings, w->shop->deadline);
}

static qseam_status judge_between_meetings(void *context, const qs_list *errors, size_t count,
                                           bool *failed, qseam_error *error) {
    worker *w = context;
    if (qs_now() >= w->next_meeting)
        meet(w, QSEAM_OK, error);
    const qs_judge *judge = &w->shop->splitting->judges[w->thread];
    return w->is_called_off ? QSEAM_FAILED
                            : judge->fails(judge->context, errors, count, failed, error);
}

static qseam_status take_step(worker *w, qseam_error *error) {
    const qs_splitting *splitting = w->shop->splitting;
    const qs_annealing annealing = {.seed = splitting->seed,
                                    .first_log_scale = w->ledger->first_log_scale,
                                    .logicals = splitting->logicals};
    QS_SCRATCH(scratch);
    qs_population last = in_hand(w), next;
    QS_TRY(qs_population_step(&w->walker, &annealing, &last, &scratch, &next, error));
    qs_word_list words = {0};
    qs_population_pack(&next, &scratch, &words);
    QS_TRY(qs_arena_status(&scratch, error));
    if (next.head.is_finished)
        qs_word_list_append(w->arena, &w->news, words.items, words.count);
    return qs_ledger_take(w->ledger, &words, 0, error);
}

/* Workers go somewhat beyond what is needed for the next look, so that few are idle. */
static bool finds_work(worker *w) {
    const qs_conclusion *c = &w->conclusion;
    while (in_hand(w).head.is_finished)
        w->number += w->team->size;
    return w->number <= qs_max(c->needed, qs_min(c->expected, 2 * c->needed)) + w->team->size - 1;
}

/* Every worker finds the same scale, since none could do anything else meanwhile. */
static qseam_status find_first_scale(worker *w, qseam_error *error) {
    QS_TRY(qs_find_first_scale(&w->walker, w->shop->splitting->seed, &w->first_log_scale, error));
    w->found_scale = true;
    return QSEAM_OK;
}

static qseam_status work(void *context, uint32_t thread, qseam_error *error) {
    workshop *shop = context;
    QS_SCRATCH(arena);
    qs_ledger copy = {.arena = &arena, .events = shop->ledger->events};
    worker w = {.shop = shop,
                .thread = thread,
                .team = shop->teams[thread],
                .arena = &arena,
                .ledger = thread == 0 ? shop->ledger : &copy,
                .walker = {.arena = &arena, .events = copy.events},
                .number = shop->teams[thread]->rank,
                .next_checkpoint = qs_now() + shop->splitting->checkpoint_seconds};
    w.walker.judge = (qs_judge){.fails = judge_between_meetings, .context = &w};
    meet(&w, thread == 0 ? QSEAM_OK : qs_ledger_load(&copy, &shop->first, error), error);
    while (!w.is_over) {
        w.is_called_off = false;
        bool has_work = w.ledger->has_scale ? finds_work(&w) : !w.found_scale;
        qseam_status status = QSEAM_OK;
        if (has_work)
            status = w.ledger->has_scale ? take_step(&w, error) : find_first_scale(&w, error);
        if (!w.is_called_off && (status != QSEAM_OK || !has_work))
            meet(&w, status, error);
    }
    return w.ending;
}

qseam_status qs_split_failures(const qs_splitting *splitting, qs_team *ranks, qs_ledger *ledger,
                               bool *stopped, qseam_error *error) {
    QS_SCRATCH(arena);
    workshop shop = {
        .splitting = splitting, .ledger = ledger, .deadline = qs_now() + splitting->max_seconds};
    if (splitting->threads > 1)
        qs_ledger_save(ledger, &arena, &shop.first);
    qseam_status status = qs_arena_status(&arena, error);
    if (status == QSEAM_OK)
        status = qs_thread_teams_new(&arena, ranks, splitting->threads, &shop.teams, error);
    QS_TRY(qs_team_agree(ranks, status, error));
    QS_TRY(qs_run_on_threads(ranks, splitting->threads, work, &shop, error));
    *stopped = shop.stopped;
    if (splitting->progress)
        (void)splitting->progress(splitting->context, 1, 1);
    return QSEAM_OK;
}
