/* Every candidate starts with the code's own distance as its bound, which trials can only lower. So
 * the search keeps testing the pair that looks best, until one has stood up to all its trials. */
#include "code/schedule/search.h"

#include "base/map.h"
#include "code/distance/information_set.h"
#include "code/schedule/halves.h"
#include "code/schedule/orders.h"
#include "code/stored_matrix.h"

#include <inttypes.h>
#include <string.h>

/* These are in the units of qs_trial_cost. Shifts make many copies of each light error, so it takes
 * fewer trials to find one. */
static const double work_on_a_candidate = 1.5e9, work_on_timing = 6e7;
enum {
    MOST_CANDIDATES = 256,
    LEAST_TRIALS = 40,
    MOST_TRIALS_A_QUBIT = 100,
    MOST_GAIN_OF_SHIFTS = 6
};

typedef struct candidate {
    uint32_t *sequences;
    uint64_t hooks;         /* a hash of them */
    struct candidate *like; /* the first with the same hooks, which is tested for all */
    uint32_t bound, trials_left;
} candidate;

/* One type of error, and the checks that spread it. */
typedef struct error_type {
    const qs_gates *spreading;
    qs_sparse checks_of, logicals_of; /* for each qubit: those that its error flips */
    candidate *candidates;            /* by number */
    uint32_t *ticks;
} error_type;

typedef struct search {
    qs_arena *arena;
    qs_schedule given; /* the order of candidate 0 */
    error_type types[QS_PAULIS];
    uint32_t count;   /* of candidates of each type */
    uint32_t *layers; /* for each pair of candidates; 0 if they do not go together */
    qs_random random;
} search;

/* ---- Testing one candidate */

static void add_column(const qs_sparse *columns, uint32_t qubit, uint32_t column, qs_entries *to) {
    QS_EACH_IN_ROW (entry, columns, qubit)
        qs_entries_add(to, columns->column[entry], column);
}

/* Entries that occur twice cancel. */
static qseam_status finish_matrix(qs_entries *entries, uint32_t rows, uint32_t columns,
                                  qs_sparse *matrix, qseam_error *error) {
    size_t kept = 0;
    qs_entries_sort(entries);
    for (size_t i = 0; i < entries->count; i++) {
        if (kept && entries->keys[kept - 1] == entries->keys[i])
            kept--;
        else
            entries->keys[kept++] = entries->keys[i];
    }
    entries->count = kept;
    return qs_sparse_from_entries(entries->arena, entries, rows, columns, matrix, error);
}

/* Without sequences, it has no hooks. */
static qseam_status code_with_hooks(qs_arena *arena, const error_type *type,
                                    const uint32_t *sequences, qs_weighted_code *code,
                                    qseam_error *error) {
    const qs_sparse *spreading = &type->spreading->checks;
    qs_entries checks = {.arena = arena}, logicals = {.arena = arena};
    uint32_t column = 0;
    for (; column < spreading->columns; column++) {
        add_column(&type->checks_of, column, column, &checks);
        add_column(&type->logicals_of, column, column, &logicals);
    }
    for (uint32_t check = 0; check < spreading->rows && sequences; check++) {
        for (uint32_t met = 2; met + 2 <= qs_sparse_weight(spreading, check); met++, column++) {
            for (uint32_t turn = 0; turn < met; turn++) {
                add_column(&type->checks_of, sequences[spreading->start[check] + turn], column,
                           &checks);
                add_column(&type->logicals_of, sequences[spreading->start[check] + turn], column,
                           &logicals);
            }
        }
    }
    code->weight = QS_NEW(arena, uint64_t, column);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t i = 0; i < column; i++)
        code->weight[i] = 1;
    QS_TRY(finish_matrix(&checks, type->checks_of.columns, column, &code->checks, error));
    QS_TRY(finish_matrix(&logicals, type->logicals_of.columns, column, &code->logicals, error));
    return qs_sparse_transpose(arena, &code->checks, &code->checks_of, error);
}

/* Runs trials until the bound falls, or none are left. */
static qseam_status test(search *s, const error_type *type, candidate *c, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_weighted_code code;
    QS_TRY(code_with_hooks(&scratch, type, c->sequences, &code, error));
    bool *lightest = QS_NEW(&scratch, bool, 2 * (size_t)code.checks.columns);
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t before = c->bound; c->trials_left > 0 && c->bound == before; c->trials_left--) {
        QS_TRY(qs_information_set_trial(&code, &s->random, lightest, lightest + code.checks.columns,
                                        error));
        c->bound = (uint32_t)qs_min(c->bound, qs_operator_weight(&code, lightest));
    }
    return QSEAM_OK;
}

/* ---- The candidates */

/* A hook is the same as its complement in the check, so both count alike. */
static uint64_t hash_of_hooks(const qs_sparse *checks, const uint32_t *sequences) {
    uint64_t sum = 0;
    for (uint32_t check = 0; check < checks->rows; check++) {
        uint64_t whole = 0, part = 0;
        uint32_t met = 0;
        QS_EACH_IN_ROW (entry, checks, check)
            whole ^= qs_scramble(sequences[entry] + UINT64_C(1));
        QS_EACH_IN_ROW (entry, checks, check) {
            part ^= qs_scramble(sequences[entry] + UINT64_C(1));
            if (++met >= 2 && met + 2 <= qs_sparse_weight(checks, check))
                sum += qs_scramble(qs_min(part, whole ^ part));
        }
    }
    return sum;
}

static void list_sequences(const qs_gates *gates, uint32_t layers, uint32_t *sequences) {
    for (size_t slot = 0; slot < (size_t)gates->checks.rows * layers; slot++)
        if (gates->qubit_of[slot] != QS_NONE)
            *sequences++ = gates->qubit_of[slot];
}

static qseam_status start_type(search *s, const qs_code *code, qs_pauli pauli, qs_shifts shifts,
                               const bool *is_late, uint32_t *code_distance, qseam_error *error) {
    error_type *type = &s->types[pauli];
    type->spreading = pauli == QS_X_ERRORS ? &s->given.x : &s->given.z;
    const qs_sparse *checks = &type->spreading->checks;
    qs_sparse logicals;
    qs_weighted_code first;
    size_t gates = qs_sparse_entries(checks);
    uint32_t *sequences = QS_NEW(s->arena, uint32_t, s->count * gates);
    type->ticks = QS_NEW(s->arena, uint32_t, gates);
    type->candidates = QS_NEW(s->arena, candidate, s->count);
    QS_TRY(qs_store_rows(s->arena, code, pauli, true, &logicals, error));
    QS_TRY(qs_sparse_transpose(s->arena, &logicals, &type->logicals_of, error));
    QS_TRY(qs_sparse_transpose(s->arena,
                               pauli == QS_X_ERRORS ? &s->given.z.checks : &s->given.x.checks,
                               &type->checks_of, error));
    list_sequences(type->spreading, s->given.layers, sequences);
    QS_TRY(code_with_hooks(s->arena, type, sequences, &first, error));
    uint64_t trials = qs_min((uint64_t)(work_on_a_candidate / qs_trial_cost(&first)),
                             MOST_TRIALS_A_QUBIT * code->qubits);
    candidate plain = {.bound = UINT32_MAX,
                       .trials_left = (uint32_t)qs_max(LEAST_TRIALS, trials / 4)};
    while (plain.trials_left > 0)
        QS_TRY(test(s, type, &plain, error));
    *code_distance = plain.bound;
    uint64_t gain = qs_min(MOST_GAIN_OF_SHIFTS, (uint64_t)shifts.rows * shifts.columns);
    for (uint32_t number = 0; number < s->count; number++, sequences += gates) {
        candidate *c = &type->candidates[number];
        if (number > 0)
            qs_draw_order(checks, shifts, is_late, number, sequences);
        *c = (candidate){.sequences = sequences,
                         .hooks = hash_of_hooks(checks, sequences),
                         .like = type->candidates,
                         .bound = plain.bound,
                         .trials_left =
                             (uint32_t)qs_max(LEAST_TRIALS, number ? trials / gain : trials)};
        while (c->like->hooks != c->hooks)
            c->like++;
    }
    return QSEAM_OK;
}

static qseam_status time_pairs(search *s, qseam_error *error) {
    uint32_t *room = QS_NEW(s->arena, uint32_t, 2 * (size_t)s->given.x.checks.columns);
    s->layers = QS_NEW(s->arena, uint32_t, (size_t)s->count * s->count);
    QS_TRY(qs_arena_status(s->arena, error));
    s->layers[0] = s->given.layers;
    for (uint32_t pair = s->count; pair < s->count * s->count; pair++) {
        const uint32_t numbers[QS_PAULIS] = {pair / s->count, pair % s->count};
        qs_timed_gates gates[QS_PAULIS];
        for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
            gates[pauli] =
                (qs_timed_gates){.checks = &s->types[pauli].spreading->checks,
                                 .sequences = s->types[pauli].candidates[numbers[pauli]].sequences,
                                 .ticks = s->types[pauli].ticks};
        if (numbers[QS_Z_ERRORS] > 0)
            s->layers[pair] = qs_time_gates(gates[QS_X_ERRORS], gates[QS_Z_ERRORS], room).layers;
    }
    return QSEAM_OK;
}

static candidate *member_of(const search *s, uint32_t pair, qs_pauli pauli) {
    return s->types[pauli]
        .candidates[pauli == QS_X_ERRORS ? pair / s->count : pair % s->count]
        .like;
}

/* By the lesser bound, then by the ticks, and then by the number. */
static uint32_t best_pair(const search *s) {
    uint32_t best = 0;
    uint64_t best_score = 0;
    for (uint32_t pair = 0; pair < s->count * s->count; pair++) {
        uint64_t bound =
            qs_min(member_of(s, pair, QS_X_ERRORS)->bound, member_of(s, pair, QS_Z_ERRORS)->bound);
        uint64_t score = s->layers[pair] ? (bound << 32) - s->layers[pair] : 0;
        if (score > best_score) {
            best = pair;
            best_score = score;
        }
    }
    return best;
}

static qseam_status find_best(search *s, uint32_t *pair, qseam_error *error) {
    for (;;) {
        *pair = best_pair(s);
        /* The one with more trials left is the likelier to fall. */
        qs_pauli next = member_of(s, *pair, QS_Z_ERRORS)->trials_left >
                        member_of(s, *pair, QS_X_ERRORS)->trials_left;
        if (member_of(s, *pair, next)->trials_left == 0)
            return QSEAM_OK;
        QS_TRY(test(s, &s->types[next], member_of(s, *pair, next), error));
    }
}

qseam_status qs_study_order(const qs_code *code, qs_gate_order order, qs_order_findings *findings,
                            qseam_error *error) {
    QS_SCRATCH(scratch);
    if (code->qubits > QS_MOST_QUBITS_TO_ORDER)
        return QS_BAD_INPUT(error,
                            "the code has %" PRIu64
                            " qubits, and the search among a circuit's hooks "
                            "takes at most %d; the standard order is made for subdivided codes",
                            code->qubits, QS_MOST_QUBITS_TO_ORDER);
    search s = {
        .arena = &scratch, .count = 1, .random = qs_random_stream(0, QS_FOR_GATE_ORDER, 0, 1)};
    *findings = (qs_order_findings){.order = order.is_to_search ? (qs_gate_order){0} : order};
    QS_TRY(qs_schedule_init(&scratch, code, findings->order, &s.given, error));
    findings->ticks = s.given.layers + 2;
    if (code->scaffold.lx.rows == 0)
        return QSEAM_OK;
    bool *is_late = QS_NEW(&scratch, bool, code->qubits);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_split_qubits(code, is_late, error));
    double gates = qs_sparse_entries(&s.given.x.checks) + qs_sparse_entries(&s.given.z.checks);
    while (order.is_to_search && s.count < MOST_CANDIDATES &&
           s.count * s.count * gates < work_on_timing)
        s.count++;
    qs_shifts shifts = qs_find_shifts(&s.given.x.checks, &s.given.z.checks);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        QS_TRY(
            start_type(&s, code, pauli, shifts, is_late, &findings->code_distance[pauli], error));
    uint32_t pair = 0;
    QS_TRY(time_pairs(&s, error));
    QS_TRY(find_best(&s, &pair, error));
    if (pair)
        findings->order = (qs_gate_order){.of_x = pair / s.count, .of_z = pair % s.count};
    findings->ticks = s.layers[pair] + 2;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        findings->distance[pauli] = member_of(&s, pair, pauli)->bound;
    return QSEAM_OK;
}
