/* A generator belongs to the rank that owns its patch, and a U check to its own owner. They
 * exchange updates in steps of four exchanges:
 *
 *     U checks     take in toggles, and tell their generators if they changed
 *     generators   claim the checks that their best set would toggle
 *     U checks     grant the claim of greatest merit, and on a tie that of the first generator
 *     generators   flip a set whose claims were all granted, and send its toggles
 *
 * Sets that flip in the same step toggle different checks, so each lowers the syndrome's weight.
 * The set of greatest merit wins all its claims, so every step makes progress. Nothing depends on
 * who owns what, or on the order in which updates arrive. */
#include "staged/outer/flip/flip.h"

#include "base/updates.h"
#include "staged/outer/flip/costs.h"
#include "staged/outer/metachecks.h"

/* Several shots go through the steps together, so that one message carries updates for all. */
enum {
    MAX_STEP_SHOTS = 128,
    MAX_STEP_LINKS = 1 << 19 /* those shots times a rank's mean links; this bounds memory */
};

/* One U check in one shot. */
typedef struct check_state {
    uint64_t best_claim;
    bool lit, toggled;
} check_state;

/* One generator in one shot. */
typedef struct generator_state {
    qs_link_set lit;
    qs_small_set set;
    uint8_t awaited; /* how many of its claims have not been granted yet */
    bool listed;     /* among the candidates */
    bool stale;      /* its checks have changed since `set` was chosen */
} generator_state;

typedef struct candidate {
    uint32_t shot, position;
} candidate;

typedef struct flip {
    qs_outer_setup setup;
    const qs_flip_kernels *kernels;
    qs_generators generators;
    qs_costs costs;
    qs_metachecks metachecks;
    qs_updates updates;
    uint32_t own_checks, *check_position;

    const qs_outer_batch *batch;
    uint64_t *lit_counts; /* for each shot of the batch, how many checks are lit */
    uint64_t *violated;   /* for each shot that was given up, the metachecks that it violates */

    size_t step_shots; /* how many go through the steps together */
    size_t first_shot; /* of those; updates and states number shots from here */
    check_state *check_states;
    generator_state *generator_states;
    candidate *candidates; /* the generators that are stale or have a set */
    size_t candidate_count;
} flip;

static check_state *check_at(const flip *f, uint32_t shot, uint32_t check) {
    return &f->check_states[(size_t)shot * f->own_checks + f->check_position[check]];
}

static generator_state *generator_at(const flip *f, candidate c) {
    return &f->generator_states[(size_t)c.shot * f->generators.own_count + c.position];
}

static candidate generator_of_link(const flip *f, qs_update about_link) {
    const qs_generators *all = &f->generators;
    return (candidate){about_link.shot, all->position[all->link_patch[about_link.item]]};
}

static void tell_generator(flip *f, uint32_t shot, uint32_t link) {
    qs_updates_add(&f->updates, f->setup.owners->patch[f->generators.link_patch[link]],
                   (qs_update){shot, link, 0});
}

/* U checks. Toggles of checks and flips of regions go in the same exchange, so an update's value
 * says which it is. */

enum { TOGGLE_CHECK, FLIP_REGION };

static void send_toggle(flip *f, uint32_t shot, uint32_t check) {
    qs_updates_add(&f->updates, f->setup.owners->u_check[check],
                   (qs_update){shot, check, TOGGLE_CHECK});
}

static void announce_if_toggled(flip *f, uint32_t shot, uint32_t check) {
    check_state *state = check_at(f, shot, check);
    if (!state->toggled)
        return;
    state->toggled = false;
    state->lit ^= true;
    f->lit_counts[f->first_shot + shot] += state->lit ? 1 : UINT64_MAX;
    QS_EACH_IN_ROW (entry, &f->generators.check_links, check)
        tell_generator(f, shot, f->generators.check_links.column[entry]);
}

static void take_toggles(flip *f) {
    qs_updates_exchange(&f->updates);
    const qs_update *first = f->updates.inbox, *end = first + f->updates.arrived;
    for (const qs_update *update = first; update < end; update++) {
        if (update->value == TOGGLE_CHECK)
            check_at(f, update->shot, update->item)->toggled ^= true;
        else
            qs_bit_flip(qs_row(f->batch->flips, f->first_shot + update->shot), update->item);
    }
    for (const qs_update *update = first; update < end; update++)
        if (update->value == TOGGLE_CHECK)
            announce_if_toggled(f, update->shot, update->item);
}

/* Orders claims by merit, then by the lower link. Links are numbered in the order of their
 * generators, so the first generator wins a tie. */
static uint64_t strength(qs_update claim) {
    return (uint64_t)claim.value << 32 | ~claim.item;
}

static void grant_claims(flip *f) {
    const uint32_t *link_check = f->generators.links.column;
    const qs_update *first = f->updates.inbox, *end = first + f->updates.arrived;
    for (const qs_update *claim = first; claim < end; claim++) {
        check_state *state = check_at(f, claim->shot, link_check[claim->item]);
        state->best_claim = qs_max(state->best_claim, strength(*claim));
    }
    for (const qs_update *claim = first; claim < end; claim++) {
        check_state *state = check_at(f, claim->shot, link_check[claim->item]);
        if (state->best_claim == strength(*claim)) {
            state->best_claim = 0;
            tell_generator(f, claim->shot, claim->item);
        }
    }
}

/* Generators */

static void take_changes(flip *f) {
    qs_updates_exchange(&f->updates);
    const qs_generators *all = &f->generators;
    for (size_t i = 0; i < f->updates.arrived; i++) {
        uint32_t link = f->updates.inbox[i].item;
        candidate c = generator_of_link(f, f->updates.inbox[i]);
        generator_state *state = generator_at(f, c);
        state->lit ^= (qs_link_set)1 << (link - all->links.start[all->link_patch[link]]);
        if (!state->listed)
            f->candidates[f->candidate_count++] = c;
        state->listed = state->stale = true;
    }
}

static void choose_set(const flip *f, candidate c, generator_state *state) {
    const qs_generator *generator = &f->generators.own[c.position];
    uint32_t costs[QS_MAX_GENERATOR_WEIGHT];
    state->stale = false;
    state->set = (qs_small_set){0, 0};
    /* A set lowers the weight only if more than half of the checks that it toggles are lit. */
    if (2 * qs_link_count(state->lit) <= generator->fewest_links)
        return;
    qs_costs_of(&f->costs, generator, f->first_shot + c.shot, costs);
    state->set = f->kernels->best_set(generator, state->lit, costs);
}

static qs_link_set toggled_by(const qs_generator *generator, uint32_t qubits) {
    qs_link_set toggled = 0;
    for (; qubits; qubits &= qubits - 1)
        toggled ^= generator->toggles[qs_lowest_bit(qubits)];
    return toggled;
}

static void claim_checks(flip *f, candidate c, generator_state *state) {
    const qs_generator *generator = &f->generators.own[c.position];
    const qs_sparse *links = &f->generators.links;
    state->awaited = 0;
    for (qs_link_set left = toggled_by(generator, state->set.qubits); left; left &= left - 1) {
        uint32_t link = links->start[generator->patch] + qs_lowest_link(left);
        qs_updates_add(&f->updates, f->setup.owners->u_check[links->column[link]],
                       (qs_update){c.shot, link, state->set.merit});
        state->awaited++;
    }
}

static void make_claims(flip *f) {
    size_t kept = 0;
    for (size_t i = 0; i < f->candidate_count; i++) {
        candidate c = f->candidates[i];
        generator_state *state = generator_at(f, c);
        if (state->stale)
            choose_set(f, c, state);
        state->listed = state->set.merit > 0;
        if (state->listed) {
            claim_checks(f, c, state);
            f->candidates[kept++] = c;
        }
    }
    f->candidate_count = kept;
}

static void flip_set(flip *f, candidate c, uint32_t qubits) {
    const qs_generator *generator = &f->generators.own[c.position];
    const qs_sparse *links = &f->generators.links, *seams = f->setup.sector->seams;
    const uint32_t *checks = links->column + links->start[generator->patch];
    for (qs_link_set left = toggled_by(generator, qubits); left; left &= left - 1)
        send_toggle(f, c.shot, checks[qs_lowest_link(left)]);
    for (; qubits; qubits &= qubits - 1) {
        uint32_t region = seams->column[seams->start[generator->patch] + qs_lowest_bit(qubits)];
        qs_updates_add(&f->updates, f->setup.owners->region[region],
                       (qs_update){c.shot, region, FLIP_REGION});
    }
}

static void take_grants(flip *f) {
    qs_updates_exchange(&f->updates);
    for (size_t i = 0; i < f->updates.arrived; i++) {
        candidate c = generator_of_link(f, f->updates.inbox[i]);
        generator_state *state = generator_at(f, c);
        if (--state->awaited == 0)
            flip_set(f, c, state->set.qubits);
    }
}

/* Batches */

static void run_steps(flip *f, uint32_t shots) {
    for (uint32_t shot = 0; shot < shots; shot++)
        QS_EACH_BIT (check, qs_row(f->batch->parities, f->first_shot + shot), 0,
                     f->setup.sector->u_checks)
            send_toggle(f, shot, (uint32_t)check);
    for (;;) {
        take_toggles(f);
        take_changes(f);
        make_claims(f);
        if (!qs_updates_exchange(&f->updates))
            return;
        grant_claims(f);
        take_grants(f);
    }
}

/* Leaves all states zero for the next shots. Those of a solved shot end so by themselves. */
static void decode_together(flip *f, uint32_t shots) {
    uint64_t *lit = f->lit_counts + f->first_shot;
    size_t generators = f->generators.own_count, checks = f->own_checks;
    memset(lit, 0, shots * sizeof *lit);
    run_steps(f, shots);
    qs_team_reduce(f->setup.team, QS_SUM_UINT64, lit, shots);
    for (uint32_t shot = 0; shot < shots; shot++) {
        if (!lit[shot])
            continue;
        memset(f->check_states + shot * checks, 0, checks * sizeof *f->check_states);
        memset(f->generator_states + shot * generators, 0,
               generators * sizeof *f->generator_states);
    }
}

/* Collective. Of the shots that were given up, finds those that no error explains. */
static void find_impossible(const flip *f, const qs_outer_batch *batch) {
    size_t count = 0;
    for (size_t shot = 0; shot < batch->shots; shot++)
        if (batch->outcomes[shot] == QS_GAVE_UP)
            f->violated[count++] =
                qs_metachecks_violated(&f->metachecks, qs_row(batch->parities, shot));
    if (count)
        qs_team_reduce(f->setup.team, QS_XOR_BYTES, f->violated, count * sizeof *f->violated);
    for (size_t shot = 0, i = 0; shot < batch->shots; shot++)
        if (batch->outcomes[shot] == QS_GAVE_UP && f->violated[i++])
            batch->outcomes[shot] = QS_IMPOSSIBLE;
}

static qseam_status decode(void *state, const qs_outer_batch *batch, qseam_error *error) {
    (void)error;
    flip *f = state;
    f->batch = batch;
    qs_rows_clear(batch->flips, batch->shots);
    qs_costs_fetch(&f->costs, batch);
    for (f->first_shot = 0; f->first_shot < batch->shots; f->first_shot += f->step_shots)
        decode_together(f, (uint32_t)qs_min(f->step_shots, batch->shots - f->first_shot));
    for (size_t shot = 0; shot < batch->shots; shot++) {
        batch->outcomes[shot] = f->lit_counts[shot] ? QS_GAVE_UP : QS_SOLVED;
        if (f->lit_counts[shot])
            memset(qs_row(batch->flips, shot), 0, batch->flips.stride);
    }
    find_impossible(f, batch);
    return QSEAM_OK;
}

/* Setting up */

/* Every rank must choose the same. A lone rank sends no messages, so one shot is enough. */
static size_t choose_step_shots(const flip *f) {
    uint64_t ranks = f->setup.team->size, links = qs_sparse_entries(&f->generators.links);
    uint64_t fitting = ranks == 1 ? 1 : MAX_STEP_LINKS * ranks / (links + 1);
    return qs_max(1, qs_min(qs_min(fitting, MAX_STEP_SHOTS), f->setup.max_shots));
}

/* In one exchange, a shot has at most one update for each link, seam and arm. */
static qseam_status open_updates(qs_arena *arena, flip *f, qseam_error *error) {
    const qs_sector *sector = f->setup.sector;
    const qs_ownership *owners = f->setup.owners;
    const qs_generators *all = &f->generators;
    QS_TRY(qs_updates_init(arena, f->setup.team, &f->updates, error));
    for (uint32_t link = 0; link < qs_sparse_entries(&all->links); link++)
        qs_updates_connect(&f->updates, owners->patch[all->link_patch[link]],
                           owners->u_check[all->links.column[link]], f->step_shots);
    for (uint32_t seam = 0; seam < qs_sparse_entries(sector->seams); seam++)
        qs_updates_connect(&f->updates, qs_seam_owner(sector, owners, seam),
                           owners->region[sector->seams->column[seam]], f->step_shots);
    for (uint32_t arm = 0; arm < qs_sparse_entries(sector->arms); arm++)
        qs_updates_connect(&f->updates, qs_arm_owner(sector, owners, arm),
                           owners->u_check[sector->arm_check[arm]], f->step_shots);
    /* The owner of a check also sends itself the check's bit of the syndrome. */
    qs_updates_connect(&f->updates, f->setup.team->rank, f->setup.team->rank,
                       f->step_shots * f->own_checks);
    return qs_updates_open(arena, &f->updates, error);
}

qseam_status qs_flip_init(qs_arena *arena, const qs_outer_setup *setup, qs_outer *outer,
                          qseam_error *error) {
    const qs_sector *sector = setup->sector;
    flip *f = QS_NEW(arena, flip, 1);
    QS_TRY(qs_arena_status(arena, error));
    *outer = (qs_outer){decode, f};
    *f = (flip){.setup = *setup,
                .kernels = QS_KERNELS_FOR(qs_flip_kernels, setup->isa),
                .check_position = QS_NEW(arena, uint32_t, sector->u_checks),
                .lit_counts = QS_NEW(arena, uint64_t, setup->max_shots),
                .violated = QS_NEW(arena, uint64_t, setup->max_shots)};
    QS_TRY(qs_generators_init(arena, setup, &f->generators, error));
    QS_TRY(qs_costs_init(arena, setup, &f->generators, &f->costs, error));
    QS_TRY(qs_metachecks_find(arena, sector->arms, &f->metachecks, error));
    for (uint32_t check = 0; check < sector->u_checks; check++)
        if (setup->owners->u_check[check] == setup->team->rank)
            f->check_position[check] = f->own_checks++;
    f->step_shots = choose_step_shots(f);
    f->check_states = QS_NEW(arena, check_state, f->step_shots * f->own_checks);
    f->generator_states = QS_NEW(arena, generator_state, f->step_shots * f->generators.own_count);
    f->candidates = QS_NEW(arena, candidate, f->step_shots * f->generators.own_count);
    return open_updates(arena, f, error);
}
