#include "global/team_reviews.h"

#include "global/bundles.h"
#include "global/detector_index.h"
#include "global/window_plan.h"

/* A part asks for the faults of this many places at once. */
enum { PLACES_AT_ONCE = 64 };

/* A block has this many detectors of each of its layers. */
enum { BLOCK_WIDTH = 1 << 15 };

/* What some findings come to. It is the same on all parts. */
typedef struct verdict {
    qs_word_list changes; /* the faults to toggle, ascending */
    double odds_against;
} verdict;

struct qs_team_reviewer {
    qs_arena *arena;
    qs_mail *mail;
    const qs_territory *territory;
    const qs_graph *graph;
    bool high_effort;
    qs_reviewer *reviewer;
    qseam_status status;
    qseam_error error;

    qs_word_list added;       /* the faults that this part was given */
    qs_word_list faults;      /* those whose first detector is this part's */
    qs_detector_index firsts; /* from first detectors to positions in `faults` */
    qs_word_list seeds;
    qs_word_list findings; /* this part's, and on part 0 those that it has been sent */
    qs_index end;          /* of the detectors in this part's places */
    verdict old, all;
    qs_word_list gained, lost;

    qs_word_list fetched[PLACES_AT_ONCE]; /* faults from other parts */
    qs_word_list words, pairs;            /* work space */
};

qseam_status qs_team_reviewer_new(qs_mail *mail, const qs_territory *territory,
                                  qs_review_settings settings, qs_team_reviewer **reviewer,
                                  qseam_error *error) {
    qs_team_reviewer *made = *reviewer = QS_NEW(mail->arena, qs_team_reviewer, 1);
    QS_TRY(qs_arena_status(mail->arena, error));
    *made = (qs_team_reviewer){.arena = mail->arena,
                               .mail = mail,
                               .territory = territory,
                               .high_effort = settings.high_effort};
    return qs_reviewer_new(mail->arena, settings, &made->reviewer, error);
}

qseam_status qs_team_reviewer_status(const qs_team_reviewer *reviewer, qseam_error *error) {
    if (reviewer->status != QSEAM_OK)
        *error = reviewer->error;
    return reviewer->status;
}

static bool is_intact(const qs_team_reviewer *r) {
    return r->status == QSEAM_OK && !r->arena->refused;
}

static qs_index first_detector(const qs_team_reviewer *r, qs_index fault) {
    r->graph->operations->detectors(r->graph, fault, r->territory->adjacent);
    return r->territory->adjacent[0];
}

/* ---- The correction and the seeds */

static void seed_faults(qs_team_reviewer *r, qs_numbers faults) {
    if (is_intact(r))
        r->status = qs_choose_seeds(r->reviewer, r->graph, faults, r->arena, &r->seeds, &r->error);
}

void qs_start_review(qs_team_reviewer *r, const qs_graph *graph) {
    r->graph = graph;
}

void qs_add_to_review(qs_team_reviewer *r, qs_numbers faults, bool is_doubtful) {
    qs_append_numbers(r->arena, &r->added, faults);
    if (is_doubtful && !r->high_effort)
        seed_faults(r, faults);
}

static void keep_fault(qs_team_reviewer *r, qs_index fault, qs_index first) {
    qs_word_list_add(r->arena, &r->faults, fault);
    if (!r->arena->refused)
        qs_add_note(r->arena, &r->firsts, first, (uint32_t)r->faults.count - 1);
}

/* Collective. */
static void share_out_faults(qs_team_reviewer *r) {
    r->faults.count = 0;
    qs_detector_index_clear(r->arena, &r->firsts, r->added.count);
    for (const qs_index *fault = r->added.items; fault < r->added.items + r->added.count; fault++) {
        qs_index first = first_detector(r, *fault);
        uint32_t owner = qs_owner_of(r->territory, first);
        if (owner == r->territory->part)
            keep_fault(r, *fault, first);
        else
            qs_send_words(r->mail, owner, fault, 1);
    }
    r->added.count = 0;
    qs_deliver(r->mail, NULL, 0);
    QS_EACH_MESSAGE (message, r->mail)
        keep_fault(r, message.words[0], first_detector(r, message.words[0]));
}

/* Collective. Blocks depend on the graph alone, so the seeds do not depend on the parts or the
 * windows. */
static void seed_blocks(qs_team_reviewer *r, qs_seed_layers layers) {
    uint64_t first = layers.first_old / QS_LAYERS_A_BLOCK, last = layers.end / QS_LAYERS_A_BLOCK;
    qs_index layer = r->graph->detectors_a_layer, across = qs_ceil_div(layer, BLOCK_WIDTH);
    for (const qs_note *note = r->firsts.notes; note < r->firsts.notes + r->firsts.count; note++) {
        uint64_t at = note->detector / layer / QS_LAYERS_A_BLOCK;
        uint32_t block = (uint32_t)((at - first) * across + note->detector % layer / BLOCK_WIDTH);
        if (at >= first && at <= last)
            qs_send_words(r->mail, block % r->territory->part_count,
                          (uint64_t[]){block, r->faults.items[note->value]}, 2);
    }
    qs_collect_words(r->mail, &r->words);
    r->pairs.count = 0;
    for (size_t i = 0; i < r->words.count; i += 2)
        qs_word_list_add(r->arena, &r->pairs,
                         qs_pair((uint32_t)r->words.items[i], (uint32_t)i + 1));
    qs_sort_distinct(r->arena, &r->pairs);
    for (size_t start = 0, stop = 0; start < r->pairs.count; start = stop) {
        stop = qs_end_of_run(&r->pairs, start);
        for (uint64_t *item = r->pairs.items + start; item < r->pairs.items + stop; item++)
            *item = r->words.items[qs_second_of(*item)];
        seed_faults(r, (qs_numbers){.items = r->pairs.items + start, .count = stop - start});
    }
}

/* ---- Places */

static qs_numbers open_place(qs_team_reviewer *r, qs_index seed) {
    qs_numbers place = {0};
    if (is_intact(r))
        r->status = qs_open_place(r->reviewer, r->graph, seed, &place, &r->error);
    return is_intact(r) ? place : (qs_numbers){0};
}

static void add_faults_at(qs_team_reviewer *r, qs_numbers detectors, qs_word_list *faults) {
    for (size_t i = 0; i < detectors.count; i++)
        QS_EACH_NOTE (note, &r->firsts, detectors.items[i])
            qs_word_list_add(r->arena, faults, r->faults.items[note->value]);
}

/* A question is the number of a place and then detectors, and its answer has faults for those. */
static void ask_for_faults(qs_team_reviewer *r, uint32_t number, qs_numbers place) {
    r->pairs.count = 0;
    for (uint32_t i = 0; i < place.count; i++) {
        uint32_t owner = qs_owner_of(r->territory, place.items[i]);
        if (owner != r->territory->part)
            qs_word_list_add(r->arena, &r->pairs, qs_pair(owner, i));
    }
    qs_sort_distinct(r->arena, &r->pairs);
    for (size_t first = 0, end = 0; first < r->pairs.count; first = end) {
        end = qs_end_of_run(&r->pairs, first);
        uint64_t *words =
            qs_add_message(r->mail, qs_first_of(r->pairs.items[first]), 1 + end - first);
        if (!words)
            return;
        *words++ = number;
        for (size_t i = first; i < end; i++)
            *words++ = place.items[qs_second_of(r->pairs.items[i])];
    }
}

/* Collective. Returns whether any part has seeds beyond these. */
static bool fetch_faults(qs_team_reviewer *r, qs_numbers seeds, bool has_more) {
    uint64_t more = has_more;
    for (uint32_t i = 0; i < seeds.count; i++)
        ask_for_faults(r, i, open_place(r, seeds.items[i]));
    qs_deliver(r->mail, &more, 1);
    QS_EACH_MESSAGE (question, r->mail) {
        r->words.count = 0;
        qs_word_list_add(r->arena, &r->words, question.words[0]);
        add_faults_at(r, (qs_numbers){.items = question.words + 1, .count = question.count - 1},
                      &r->words);
        if (r->words.count > 1 && is_intact(r))
            qs_send_words(r->mail, question.from, r->words.items, r->words.count);
    }
    qs_deliver(r->mail, NULL, 0);
    QS_EACH_MESSAGE (answer, r->mail)
        qs_word_list_append(r->arena, &r->fetched[answer.words[0]], answer.words + 1,
                            answer.count - 1);
    return more;
}

static void review_place(qs_team_reviewer *r, qs_index seed, qs_word_list *faults) {
    qs_numbers place = open_place(r, seed);
    for (size_t i = 0; i < place.count; i++)
        r->end = qs_max(r->end, place.items[i] + 1);
    add_faults_at(r, place, faults);
    if (is_intact(r))
        r->status =
            qs_review_place(r->reviewer, qs_numbers_in(faults), r->arena, &r->findings, &r->error);
}

/* Collective. */
static void review_seeds(qs_team_reviewer *r, qs_numbers left, const volatile int *stop) {
    for (bool more = true; more;) {
        qs_numbers seeds = {.items = left.items, .count = qs_min(left.count, PLACES_AT_ONCE)};
        left.count -= seeds.count;
        left.items = left.count ? left.items + seeds.count : NULL;
        for (size_t i = 0; i < seeds.count; i++)
            r->fetched[i].count = 0;
        more = r->territory->stretches == 1 ? left.count : fetch_faults(r, seeds, left.count);
        for (size_t i = 0; i < seeds.count && is_intact(r); i++) {
            review_place(r, seeds.items[i], &r->fetched[i]);
            if (stop && *stop)
                r->status = QS_FAILED(&r->error, "stopped");
        }
    }
}

/* ---- Merging */

/* Collective. Of all findings so far. */
static void merge(qs_team_reviewer *r, verdict *merged) {
    qs_team *team = r->mail->team;
    qs_word_list *changes = &merged->changes;
    qs_send_words(r->mail, 0, r->findings.items, is_intact(r) ? r->findings.count : 0);
    qs_collect_words(r->mail, &r->findings);
    double odds = 0;
    changes->count = 0;
    if (team->rank == 0 && is_intact(r))
        r->status = qs_merge_findings(r->reviewer, qs_numbers_in(&r->findings), r->arena, changes,
                                      &odds, &r->error);
    qs_sort_distinct(r->arena, changes);
    double most[] = {odds, (double)changes->count, (double)r->end};
    qs_team_reduce(team, QS_MAX_DOUBLE, most, QS_COUNT(most));
    size_t count = (size_t)most[1];
    merged->odds_against = most[0];
    r->end = (qs_index)most[2];
    changes->count = 0;
    if (count == 0 ||
        qs_team_any(team, !QS_RESERVE(r->arena, changes->items, changes->capacity, count)))
        return;
    qs_team_broadcast(team, 0, changes->items, count * sizeof *changes->items);
    changes->count = count;
}

/* Sorts out the faults of this part that one verdict toggles and the other does not. */
static void compare(qs_team_reviewer *r, const qs_word_list *one, const qs_word_list *other,
                    bool is_toggled_now) {
    size_t at = 0;
    for (const qs_index *fault = one->items; fault < one->items + one->count; fault++) {
        while (at < other->count && other->items[at] < *fault)
            at++;
        qs_index first = first_detector(r, *fault);
        if ((at < other->count && other->items[at] == *fault) ||
            qs_owner_of(r->territory, first) != r->territory->part)
            continue;
        bool is_in = is_toggled_now;
        QS_EACH_NOTE (note, &r->firsts, first)
            is_in ^= r->faults.items[note->value] == *fault;
        qs_word_list_add(r->arena, is_in ? &r->gained : &r->lost, *fault);
    }
}

qs_review_result qs_review_on_team(qs_team_reviewer *r, qs_seed_layers layers,
                                   const volatile int *stop) {
    qs_index width = qs_max(1, r->graph->detectors_a_layer);
    share_out_faults(r);
    if (r->high_effort)
        seed_blocks(r, layers);
    for (const qs_index *seed = r->seeds.items; seed < r->seeds.items + r->seeds.count; seed++)
        if (*seed / width >= layers.first_old && *seed / width < layers.end)
            qs_send_words(r->mail, qs_owner_of(r->territory, *seed), seed, 1);
    qs_collect_words(r->mail, &r->seeds);
    qs_sort_distinct(r->arena, &r->seeds);
    size_t old = 0;
    while (old < r->seeds.count && r->seeds.items[old] / width < layers.first_new)
        old++;
    r->findings.count = r->old.changes.count = r->gained.count = r->lost.count = r->end = 0;
    r->old.odds_against = 0;
    if (layers.first_old < layers.first_new) {
        review_seeds(r, (qs_numbers){.items = r->seeds.items, .count = old}, stop);
        merge(r, &r->old);
    }
    review_seeds(r,
                 (qs_numbers){.items = old ? r->seeds.items + old : r->seeds.items,
                              .count = r->seeds.count - old},
                 stop);
    merge(r, &r->all);
    r->seeds.count = 0;
    compare(r, &r->all.changes, &r->old.changes, true);
    compare(r, &r->old.changes, &r->all.changes, false);
    return (qs_review_result){.added = qs_numbers_in(&r->gained),
                              .removed = qs_numbers_in(&r->lost),
                              .odds_against = fmax(0, r->all.odds_against - r->old.odds_against),
                              .end_layer = qs_ceil_div(r->end, width)};
}
