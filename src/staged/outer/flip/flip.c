/* Generators live with their patches, and U checks with their owners. They talk by mail, in rounds:
 *
 *     U checks     take in toggles, and tell their generators if they changed
 *     generators   claim the checks that their best set would toggle
 *     U checks     grant the claim of greatest merit, and on a tie that of the first generator
 *     generators   flip a set whose claims were all granted, and send its toggles
 *
 * Sets that flip together toggle different checks, so each lowers the syndrome's weight, and the
 * best of all always flips. Nothing depends on who owns what, or on the order of letters. */
#include "staged/outer/flip/flip.h"

#include "base/mail.h"
#include "staged/outer/flip/costs.h"
#include "staged/outer/metachecks.h"

/* A window is the shots that share their messages. */
enum {
    MAX_WINDOW = 128,
    WINDOW_LINKS = 1 << 19 /* bounds memory: a window's shots times the mean links of a rank */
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
    uint8_t awaited; /* grants */
    bool listed, stale;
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
    qs_mail mail;
    uint32_t own_checks, *check_position;

    const qs_outer_batch *batch;
    uint64_t *tallies; /* a word for each shot of the batch: while decoding, its lit own checks */

    size_t window, first_shot; /* letters and states count shots from the first */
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

static candidate addressee(const flip *f, qs_letter about_link) {
    const qs_generators *all = &f->generators;
    return (candidate){about_link.shot, all->position[all->link_patch[about_link.item]]};
}

static void write_to_generator(flip *f, uint32_t shot, uint32_t link) {
    qs_mail_post(&f->mail, f->setup.owners->patch[f->generators.link_patch[link]],
                 (qs_letter){shot, link, 0});
}

/* U checks. Toggles and flips travel together, and their letters say which they are. */

enum { TOGGLE_CHECK, FLIP_REGION };

static void send_toggle(flip *f, uint32_t shot, uint32_t check) {
    qs_mail_post(&f->mail, f->setup.owners->u_check[check], (qs_letter){shot, check, TOGGLE_CHECK});
}

static void announce_if_toggled(flip *f, uint32_t shot, uint32_t check) {
    check_state *state = check_at(f, shot, check);
    if (!state->toggled)
        return;
    state->toggled = false;
    state->lit ^= true;
    f->tallies[f->first_shot + shot] += state->lit ? 1 : UINT64_MAX;
    QS_EACH_IN_ROW (entry, &f->generators.check_links, check)
        write_to_generator(f, shot, f->generators.check_links.column[entry]);
}

static void take_toggles(flip *f) {
    qs_mail_deliver(&f->mail);
    const qs_letter *first = f->mail.inbox, *end = first + f->mail.arrived;
    for (const qs_letter *letter = first; letter < end; letter++) {
        if (letter->value == TOGGLE_CHECK)
            check_at(f, letter->shot, letter->item)->toggled ^= true;
        else
            qs_bit_flip(qs_row(f->batch->flips, f->first_shot + letter->shot), letter->item);
    }
    for (const qs_letter *letter = first; letter < end; letter++)
        if (letter->value == TOGGLE_CHECK)
            announce_if_toggled(f, letter->shot, letter->item);
}

/* Links are numbered in the order of their generators. */
static uint64_t strength(qs_letter claim) {
    return (uint64_t)claim.value << 32 | ~claim.item;
}

static void grant_claims(flip *f) {
    const uint32_t *link_check = f->generators.links.column;
    const qs_letter *first = f->mail.inbox, *end = first + f->mail.arrived;
    for (const qs_letter *claim = first; claim < end; claim++) {
        check_state *state = check_at(f, claim->shot, link_check[claim->item]);
        state->best_claim = qs_max(state->best_claim, strength(*claim));
    }
    for (const qs_letter *claim = first; claim < end; claim++) {
        check_state *state = check_at(f, claim->shot, link_check[claim->item]);
        if (state->best_claim == strength(*claim)) {
            state->best_claim = 0;
            write_to_generator(f, claim->shot, claim->item);
        }
    }
}

/* Generators */

static void take_changes(flip *f) {
    qs_mail_deliver(&f->mail);
    const qs_generators *all = &f->generators;
    for (size_t i = 0; i < f->mail.arrived; i++) {
        uint32_t link = f->mail.inbox[i].item;
        candidate c = addressee(f, f->mail.inbox[i]);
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
    /* A gain needs most of the toggled checks to be lit. */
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
        qs_mail_post(&f->mail, f->setup.owners->u_check[links->column[link]],
                     (qs_letter){c.shot, link, state->set.merit});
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
        qs_mail_post(&f->mail, f->setup.owners->region[region],
                     (qs_letter){c.shot, region, FLIP_REGION});
    }
}

static void take_grants(flip *f) {
    qs_mail_deliver(&f->mail);
    for (size_t i = 0; i < f->mail.arrived; i++) {
        candidate c = addressee(f, f->mail.inbox[i]);
        generator_state *state = generator_at(f, c);
        if (--state->awaited == 0)
            flip_set(f, c, state->set.qubits);
    }
}

/* Batches */

static void run_rounds(flip *f, uint32_t shots) {
    for (uint32_t shot = 0; shot < shots; shot++)
        QS_EACH_BIT (check, qs_row(f->batch->parities, f->first_shot + shot), 0,
                     f->setup.sector->u_checks)
            send_toggle(f, shot, (uint32_t)check);
    for (;;) {
        take_toggles(f);
        take_changes(f);
        make_claims(f);
        if (!qs_mail_deliver(&f->mail))
            return;
        grant_claims(f);
        take_grants(f);
    }
}

/* A solved shot leaves its states zero, ready for the next window. */
static void decode_window(flip *f, uint32_t shots) {
    uint64_t *lit = f->tallies + f->first_shot;
    size_t generators = f->generators.own_count, checks = f->own_checks;
    memset(lit, 0, shots * sizeof *lit);
    run_rounds(f, shots);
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
            f->tallies[count++] =
                qs_metachecks_violated(&f->metachecks, qs_row(batch->parities, shot));
    if (count)
        qs_team_reduce(f->setup.team, QS_XOR_BYTES, f->tallies, count * sizeof *f->tallies);
    for (size_t shot = 0, i = 0; shot < batch->shots; shot++)
        if (batch->outcomes[shot] == QS_GAVE_UP && f->tallies[i++])
            batch->outcomes[shot] = QS_IMPOSSIBLE;
}

static void decode(void *state, const qs_outer_batch *batch) {
    flip *f = state;
    f->batch = batch;
    qs_rows_clear(batch->flips, batch->shots);
    qs_costs_fetch(&f->costs, batch);
    for (f->first_shot = 0; f->first_shot < batch->shots; f->first_shot += f->window)
        decode_window(f, (uint32_t)qs_min(f->window, batch->shots - f->first_shot));
    for (size_t shot = 0; shot < batch->shots; shot++) {
        batch->outcomes[shot] = f->tallies[shot] ? QS_GAVE_UP : QS_SOLVED;
        if (f->tallies[shot])
            memset(qs_row(batch->flips, shot), 0, batch->flips.stride);
    }
    find_impossible(f, batch);
}

/* Setting up */

/* Every rank must choose the same. A lone rank gains nothing from a window. */
static size_t choose_window(const flip *f) {
    uint64_t ranks = f->setup.team->size, links = qs_sparse_entries(&f->generators.links);
    uint64_t fitting = ranks == 1 ? 1 : WINDOW_LINKS * ranks / (links + 1);
    return qs_max(1, qs_min(qs_min(fitting, MAX_WINDOW), f->setup.max_shots));
}

/* A delivery has at most a letter a shot for each link, seam and arm. */
static qseam_status open_mail(qs_arena *arena, flip *f, qseam_error *error) {
    const qs_sector *sector = f->setup.sector;
    const qs_ownership *owners = f->setup.owners;
    const qs_generators *all = &f->generators;
    QS_TRY(qs_mail_init(arena, f->setup.team, &f->mail, error));
    for (uint32_t link = 0; link < qs_sparse_entries(&all->links); link++)
        qs_mail_connect(&f->mail, owners->patch[all->link_patch[link]],
                        owners->u_check[all->links.column[link]], f->window);
    for (uint32_t seam = 0; seam < qs_sparse_entries(sector->seams); seam++)
        qs_mail_connect(&f->mail, qs_seam_owner(sector, owners, seam),
                        owners->region[sector->seams->column[seam]], f->window);
    for (uint32_t arm = 0; arm < qs_sparse_entries(sector->arms); arm++)
        qs_mail_connect(&f->mail, qs_arm_owner(sector, owners, arm),
                        owners->u_check[sector->arm_check[arm]], f->window);
    /* An owner reads its checks from the syndrome, even those without an arm. */
    qs_mail_connect(&f->mail, f->setup.team->rank, f->setup.team->rank, f->window * f->own_checks);
    return qs_mail_open(arena, &f->mail, error);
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
                .tallies = QS_NEW(arena, uint64_t, setup->max_shots)};
    QS_TRY(qs_generators_init(arena, setup, &f->generators, error));
    QS_TRY(qs_costs_init(arena, setup, &f->generators, &f->costs, error));
    QS_TRY(qs_metachecks_find(arena, sector->arms, &f->metachecks, error));
    for (uint32_t check = 0; check < sector->u_checks; check++)
        if (setup->owners->u_check[check] == setup->team->rank)
            f->check_position[check] = f->own_checks++;
    f->window = choose_window(f);
    f->check_states = QS_NEW(arena, check_state, f->window * f->own_checks);
    f->generator_states = QS_NEW(arena, generator_state, f->window * f->generators.own_count);
    f->candidates = QS_NEW(arena, candidate, f->window * f->generators.own_count);
    return open_mail(arena, f, error);
}
