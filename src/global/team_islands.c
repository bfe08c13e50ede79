#include "global/team_islands.h"

#include "global/bundles.h"
#include "global/slabs.h"

/* A bundle's budget is this many detectors for each lit one, and twice what its stopped
 * predecessors had. */
enum { BUDGET_A_LIT_DETECTOR = 12 };

/* Islands have joined up across the territories if a bundle outgrows both this and a quarter of
 * its part's lit detectors, or if the rounds go on and on. */
enum { LARGE_BUNDLE = 4096, MOST_ROUNDS = 40 };

/* The first rounds carry most of the mail, and it is nearly all for neighbours. */
enum { NEARBY_ROUNDS = 2 };

/* What the parts tell each other at the end of a round. */
enum { GO_ON = 1, TOO_LARGE = 2, OUT_OF_MEMORY = 4 };

/* What a part knows of: first the islands of its own growth, and then the bundles. */
typedef struct known {
    uint32_t parent; /* among those that have been found to meet in this round */
    bool gone;       /* it is in a larger bundle, or was grown further */
    bool met;        /* in this round */
    bool to_join;    /* in a root: this part must grow the union */
} known;

struct qs_team_grower {
    qs_arena *arena;
    qs_mail *mail;
    const qs_territory *territory;
    qs_slab_grower slabs;
    qs_island_grower *bundle_grower;

    const qs_graph *graph;
    qs_islands own;
    size_t largest_bundle; /* in lit detectors */
    uint64_t flags;

    known *known;
    size_t known_count, known_capacity;
    qs_word_list words, starts; /* the bundles, and where each begins */
    qs_detector_index reaches;  /* from the bundles' detectors to positions in `known` */
    qs_word_list met;     /* positions in `known`; later pairs of a root and such a position */
    qs_word_list stopped; /* the stopped bundles whose first lit detector is this part's */

    qs_word_list lit, audience, outgoing; /* of the bundle being made */
    qs_island *taken;                     /* the islands of this part's bundles */
    const qs_island **share;
    size_t taken_capacity, share_capacity;
};

qseam_status qs_team_grower_new(qs_mail *mail, const qs_territory *territory,
                                qs_team_grower **grower, qseam_error *error) {
    qs_team_grower *made = *grower = QS_NEW(mail->arena, qs_team_grower, 1);
    QS_TRY(qs_arena_status(mail->arena, error));
    *made = (qs_team_grower){.arena = mail->arena, .mail = mail, .territory = territory};
    qs_expect_neighbours(mail, qs_max(2, territory->neighbours.count));
    made->slabs = (qs_slab_grower){.arena = mail->arena, .territory = territory};
    QS_TRY(qs_island_grower_new(mail->arena, &made->slabs.grower, error));
    return qs_island_grower_new(mail->arena, &made->bundle_grower, error);
}

static qs_bundle bundle_at(const qs_team_grower *grower, uint32_t position) {
    return qs_read_bundle(grower->words.items + grower->starts.items[position - grower->own.count]);
}

/* Which of the owners of two detectors joins the bundles that meet there. They take turns along
 * their border, in runs long enough that a bundle seldom meets in two of them. */
static uint32_t joiner_of(const qs_team_grower *grower, qs_index a, qs_index b) {
    enum { LAYERS_A_RUN = 8, DETECTORS_A_RUN = 1 << 14 };
    qs_index width = grower->graph->detectors_a_layer, low = qs_min(a, b);
    uint32_t first = qs_owner_of(grower->territory, a), second = qs_owner_of(grower->territory, b);
    uint64_t run =
        grower->territory->stretches ? low % width / DETECTORS_A_RUN : low / width / LAYERS_A_RUN;
    return (uint32_t)((run + first + second) % 2 ? qs_min(first, second) : qs_max(first, second));
}

/* ---- Announcing */

static void add_to_audience(qs_team_grower *grower, uint64_t part) {
    qs_word_list *audience = &grower->audience;
    for (size_t i = 0; i < audience->count; i++)
        if (audience->items[i] == part)
            return;
    qs_word_list_add(grower->arena, audience, part);
}

static void add_owners(qs_team_grower *grower, qs_index detector, bool and_beside) {
    const qs_territory *territory = grower->territory;
    if (qs_is_inner(territory, detector))
        return;
    add_to_audience(grower, qs_owner_of(territory, detector));
    for (uint32_t i = and_beside ? qs_list_adjacent(territory, grower->graph, detector) : 0;
         i-- > 0;)
        add_to_audience(grower, qs_owner_of(territory, territory->adjacent[i]));
}

/* `lit` holds the islands' lit detectors in order, and `audience` those who must hear anyway. What
 * lies beside a stopped island can wait until that has been grown to the end. */
static void announce(qs_team_grower *grower, qs_islands islands, uint64_t budget) {
    add_to_audience(grower, grower->territory->part);
    for (const qs_island *island = islands.items; island < islands.items + islands.count; island++)
        for (size_t i = 0; i < island->reach.count; i++)
            add_owners(grower, island->reach.items[i], !island->stopped);
    qs_write_bundle(grower->arena, qs_numbers_in(&grower->lit), qs_numbers_in(&grower->audience),
                    budget, islands, &grower->outgoing);
    for (size_t i = 0; i < grower->audience.count && !grower->arena->refused; i++)
        qs_send_words(grower->mail, (uint32_t)grower->audience.items[i], grower->outgoing.items,
                      grower->outgoing.count);
    grower->flags |= GO_ON;
}

/* From now on a bundle stands for the island. */
static void announce_own(qs_team_grower *grower, uint32_t position) {
    const qs_island *island = &grower->own.items[position];
    grower->known[position].gone = true;
    grower->lit.count = grower->audience.count = 0;
    qs_append_numbers(grower->arena, &grower->lit, island->lit);
    qs_sort_distinct(grower->arena, &grower->lit);
    announce(grower, (qs_islands){.items = island, .count = 1}, 0);
}

/* A probe is a message of one word: a detector of its receiver that lies beside a finished island
 * of its sender. It goes to the owner that would not join the two. */
static void send_probes(qs_team_grower *grower, qs_index detector) {
    const qs_territory *territory = grower->territory;
    if (!qs_first_note(&grower->slabs.reaches, detector))
        return;
    for (uint32_t i = qs_list_adjacent(territory, grower->graph, detector); i-- > 0;) {
        qs_index beside = territory->adjacent[i];
        if (!qs_is_own(territory, beside) &&
            joiner_of(grower, detector, beside) == territory->part) {
            qs_send_words(grower->mail, qs_owner_of(territory, beside), &beside, 1);
            grower->flags |= GO_ON;
        }
    }
}

static void take_probe(qs_team_grower *grower, qs_index detector) {
    const qs_note *note = qs_first_note(&grower->slabs.reaches, detector);
    if (note && !grower->arena->refused && !grower->known[note->value].gone)
        announce_own(grower, note->value);
}

static void add_known(qs_team_grower *grower, qs_numbers reach) {
    uint32_t position = (uint32_t)grower->known_count;
    if (!QS_RESERVE(grower->arena, grower->known, grower->known_capacity, position + (size_t)1))
        return;
    grower->known[grower->known_count++] = (known){.parent = position};
    for (size_t i = 0; i < reach.count; i++)
        qs_add_note(grower->arena, &grower->reaches, reach.items[i], position);
}

static void start_rounds(qs_team_grower *grower, size_t lit_count) {
    const qs_islands own = grower->own;
    grower->largest_bundle = qs_max(LARGE_BUNDLE, lit_count / 4);
    grower->known_count = grower->words.count = grower->starts.count = grower->stopped.count = 0;
    qs_detector_index_clear(grower->arena, &grower->reaches, 0);
    if (!QS_RESERVE(grower->arena, grower->known, grower->known_capacity, own.count))
        return;
    grower->known_count = own.count;
    for (uint32_t position = 0; position < own.count; position++) {
        grower->known[position] = (known){.parent = position};
        if (own.items[position].stopped)
            announce_own(grower, position);
    }
    for (size_t i = 0; i < grower->slabs.at_edge.count; i++)
        send_probes(grower, grower->slabs.at_edge.items[i]);
}

/* ---- Hearing */

/* Drops the bundles that a new one replaces, and returns whether it is needless itself. */
static bool compare_with_older(qs_team_grower *grower, const qs_bundle *fresh) {
    for (size_t i = 0; i < fresh->lit.count; i++) {
        QS_EACH_NOTE (note, &grower->reaches, fresh->lit.items[i]) {
            if (grower->known[note->value].gone)
                continue;
            qs_bundle older = bundle_at(grower, note->value);
            if (i == 0 && qs_bundle_replaces(&older, fresh))
                return true;
            if (older.lit.items[0] == note->detector && qs_bundle_replaces(fresh, &older))
                grower->known[note->value].gone = true;
        }
    }
    return false;
}

static void take_bundle(qs_team_grower *grower, const qs_message *message) {
    qs_bundle bundle = qs_read_bundle(message->words);
    if (grower->arena->refused || compare_with_older(grower, &bundle))
        return;
    if (bundle.stopped && qs_is_own(grower->territory, bundle.lit.items[0]))
        qs_word_list_add(grower->arena, &grower->stopped, grower->known_count);
    qs_word_list_add(grower->arena, &grower->starts, grower->words.count);
    qs_word_list_append(grower->arena, &grower->words, message->words, message->count);
    add_known(grower, bundle.reach);
}

static uint32_t root_of(known *all, uint32_t at) {
    while (all[at].parent != at)
        at = all[at].parent = all[all[at].parent].parent;
    return at;
}

static void note_meeting(qs_team_grower *grower, uint32_t a, uint32_t b, bool is_for_me) {
    known *all = grower->known;
    const uint32_t both[] = {a, b};
    for (unsigned i = 0; i < QS_COUNT(both); i++) {
        if (!all[both[i]].met)
            qs_word_list_add(grower->arena, &grower->met, both[i]);
        all[both[i]].met = true;
    }
    uint32_t root = root_of(all, a), other = root_of(all, b);
    all[other].parent = root;
    all[root].to_join |= all[other].to_join || is_for_me;
}

/* `beside` is `detector`, which is in the bundle's reach, or is adjacent to it. */
static void look_at(qs_team_grower *grower, uint32_t bundle, qs_index detector, qs_index beside) {
    const qs_note *own = qs_first_note(&grower->slabs.reaches, beside);
    /* No other part knows of this one's own islands. */
    if (own && !grower->known[own->value].gone)
        note_meeting(grower, bundle, own->value, true);
    QS_EACH_NOTE (note, &grower->reaches, beside)
        if (note->value != bundle && !grower->known[note->value].gone)
            note_meeting(grower, bundle, note->value,
                         joiner_of(grower, detector, beside) == grower->territory->part);
}

static void find_meetings(qs_team_grower *grower, uint32_t position) {
    qs_bundle bundle = bundle_at(grower, position);
    qs_numbers reach = bundle.reach;
    for (const qs_index *detector = reach.items; detector < reach.items + reach.count; detector++) {
        look_at(grower, position, *detector, *detector);
        if (bundle.stopped)
            continue;
        for (uint32_t i = qs_list_adjacent(grower->territory, grower->graph, *detector); i-- > 0;)
            look_at(grower, position, *detector, grower->territory->adjacent[i]);
    }
}

/* A stopped bundle that has met another waits a round, in which it will most likely be replaced. */
static void resume_stopped(qs_team_grower *grower) {
    qs_word_list *stopped = &grower->stopped;
    size_t kept = 0;
    for (size_t i = 0; i < stopped->count; i++) {
        uint32_t position = (uint32_t)stopped->items[i];
        if (grower->known[position].gone)
            continue;
        if (!grower->known[position].met)
            note_meeting(grower, position, position, true);
        stopped->items[kept++] = position;
        grower->flags |= GO_ON;
    }
    stopped->count = kept;
}

/* ---- Joining */

static bool is_spent(const void *context, qs_index detector) {
    (void)detector;
    uint64_t *left = (uint64_t *)context;
    *left -= *left > 0;
    return *left == 0;
}

/* Adds the lit detectors and the audience of what the part knows at a position to the bundle being
 * made. Returns its share of the budget. */
static uint64_t absorb(qs_team_grower *grower, uint32_t position) {
    if (position < grower->own.count) {
        grower->known[position].gone = true;
        qs_append_numbers(grower->arena, &grower->lit, grower->own.items[position].lit);
        return grower->own.items[position].reach.count;
    }
    qs_bundle bundle = bundle_at(grower, position);
    qs_append_numbers(grower->arena, &grower->lit, bundle.lit);
    for (size_t i = 0; i < bundle.audience.count; i++)
        add_to_audience(grower, bundle.audience.items[i]);
    return bundle.stopped ? 2 * bundle.budget : bundle.reach.count;
}

static qseam_status join(qs_team_grower *grower, size_t first, size_t end, qseam_error *error) {
    uint64_t budget = 0;
    grower->lit.count = grower->audience.count = 0;
    for (size_t i = first; i < end; i++)
        budget += absorb(grower, qs_second_of(grower->met.items[i]));
    qs_sort_distinct(grower->arena, &grower->lit);
    QS_TRY(qs_arena_status(grower->arena, error));
    if (grower->lit.count > grower->largest_bundle) {
        grower->flags |= TOO_LARGE;
        return QSEAM_OK;
    }
    budget = qs_min(budget + BUDGET_A_LIT_DETECTOR * grower->lit.count, UINT32_MAX);
    uint64_t left = budget;
    qs_islands islands;
    QS_TRY(qs_grow_islands(grower->bundle_grower, grower->graph, qs_numbers_in(&grower->lit),
                           (qs_border){.holds = is_spent, .context = &left}, &islands, error));
    announce(grower, islands, budget);
    return QSEAM_OK;
}

static qseam_status run_round(qs_team_grower *grower, qseam_error *error) {
    qs_word_list *met = &grower->met;
    uint32_t first_new = (uint32_t)grower->known_count;
    met->count = 0;
    QS_EACH_MESSAGE (message, grower->mail) {
        if (message.count == 1)
            take_probe(grower, message.words[0]);
        else
            take_bundle(grower, &message);
    }
    QS_TRY(qs_arena_status(grower->arena, error));
    for (uint32_t position = first_new; position < grower->known_count; position++)
        if (!grower->known[position].gone)
            find_meetings(grower, position);
    resume_stopped(grower);
    for (uint64_t *item = met->items; item < met->items + met->count; item++)
        *item = qs_pair(root_of(grower->known, (uint32_t)*item), (uint32_t)*item);
    qs_sort_distinct(grower->arena, met);
    for (size_t first = 0, end = 0; first < met->count && !(grower->flags & TOO_LARGE);
         first = end) {
        end = qs_end_of_run(met, first);
        if (grower->known[qs_first_of(met->items[first])].to_join)
            QS_TRY(join(grower, first, end, error));
    }
    for (size_t i = 0; i < met->count; i++) {
        uint32_t position = qs_second_of(met->items[i]);
        grower->known[position] = (known){.parent = position, .gone = grower->known[position].gone};
    }
    return qs_arena_status(grower->arena, error);
}

/* ---- The whole */

/* Collective. Returns the flags that ended the rounds, and leaves this part's status. */
static uint64_t run_rounds(qs_team_grower *grower, qseam_status *status, qseam_error *error) {
    for (unsigned round = 0; round < NEARBY_ROUNDS; round++) {
        qs_deliver_nearby(grower->mail, qs_neighbours_of(grower->territory));
        grower->flags &= grower->mail->waiting.count ? GO_ON | TOO_LARGE : TOO_LARGE;
        if (*status == QSEAM_OK && !grower->arena->refused)
            *status = run_round(grower, error);
    }
    for (unsigned round = 0;; round++) {
        if (*status == QSEAM_OK)
            *status = qs_arena_status(grower->arena, error);
        uint64_t flags =
            grower->flags | (*status ? OUT_OF_MEMORY : 0) | (round == MOST_ROUNDS ? TOO_LARGE : 0);
        qs_deliver(grower->mail, &flags, 1);
        if (flags != GO_ON)
            return flags;
        grower->flags = 0;
        *status = run_round(grower, error);
    }
}

/* Collective. Grows without borders, and forgets all bundles. */
static qseam_status grow_on_first_part(qs_team_grower *grower, qs_numbers lit, qseam_error *error) {
    qs_send_words(grower->mail, 0, lit.items, lit.count);
    qs_collect_words(grower->mail, &grower->lit);
    grower->known_count = 0;
    return qs_grow_islands(grower->slabs.grower, grower->graph, qs_numbers_in(&grower->lit),
                           (qs_border){0}, &grower->own, error);
}

static size_t take_bundles(qs_team_grower *grower) {
    size_t count = 0;
    for (uint32_t position = (uint32_t)grower->own.count; position < grower->known_count;
         position++) {
        if (grower->known[position].gone)
            continue;
        qs_bundle bundle = bundle_at(grower, position);
        if (!qs_is_own(grower->territory, bundle.lit.items[0]) ||
            !QS_RESERVE(grower->arena, grower->taken, grower->taken_capacity,
                        count + bundle.island_count))
            continue;
        qs_read_islands(&bundle, grower->taken + count);
        count += bundle.island_count;
    }
    return count;
}

static qseam_status list_share(qs_team_grower *grower, qs_island_share *share, qseam_error *error) {
    QS_TRY(qs_arena_status(grower->arena, error));
    size_t taken = take_bundles(grower), count = 0;
    if (grower->own.count + taken > grower->share_capacity &&
        !qs_arena_grow(grower->arena, &grower->share, &grower->share_capacity,
                       grower->own.count + taken, sizeof(void *)))
        return qs_arena_status(grower->arena, error);
    for (size_t i = 0; i < grower->own.count; i++)
        if (i >= grower->known_count || !grower->known[i].gone)
            grower->share[count++] = &grower->own.items[i];
    for (size_t i = 0; i < taken; i++)
        grower->share[count++] = &grower->taken[i];
    *share = (qs_island_share){.items = grower->share, .count = count};
    return qs_arena_status(grower->arena, error);
}

qseam_status qs_grow_on_team(qs_team_grower *grower, const qs_graph *graph, qs_numbers lit,
                             qs_island_share *share, qseam_error *error) {
    *share = (qs_island_share){0};
    grower->graph = graph;
    grower->flags = 0;
    qseam_status status = qs_grow_in_slabs(&grower->slabs, graph, lit, &grower->own, error);
    start_rounds(grower, lit.count);
    uint64_t flags = run_rounds(grower, &status, error);
    if (flags & OUT_OF_MEMORY)
        return status;
    if (flags & TOO_LARGE)
        QS_TRY(grow_on_first_part(grower, lit, error));
    return list_share(grower, share, error);
}
