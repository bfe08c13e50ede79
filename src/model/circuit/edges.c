#include "model/circuit/edges.h"

#include "base/bits.h"
#include "base/map.h"

#include <xxhash.h>

/* Chances differ in the first two layers and in the last two. So a layer's era is its distance from
 * each end, counted up to 2. The layer before the first has an era too, with no faults. */
enum { NEAR = 3, BEFORE_FIRST = NEAR * NEAR, ERAS };

/* 0 where the fault is not listed. A chance of 10^-308 has a length below 2^16. */
typedef struct qs_lengths_in_time {
    uint16_t in_era[ERAS];
} lengths_in_time;

/* An `other` that is no detector. */
#define TO_BOUNDARY INT64_MIN
#define TO_SEVERAL (INT64_MIN + 1)

/* What each step past the first check with the same like adds to a number. */
typedef struct steps {
    int32_t down, right;
} steps;

static inline qs_index moved(int64_t number, steps each, qs_folded site) {
    return (qs_index)(number + (int64_t)each.down * site.down + (int64_t)each.right * site.right);
}

typedef struct qs_relative_edge {
    int64_t fault; /* from the first fault of the check, or of its first qubit, in the same layer */
    int64_t other; /* from the detector */
    steps fault_steps, other_steps;
    unsigned lengths : 30;
    unsigned is_on_qubit : 1;
    unsigned is_earlier : 1; /* the fault belongs to the layer before */
    uint32_t unused;         /* so that there is no padding to hash */
} relative_edge;

typedef struct qs_check_pattern {
    uint32_t first, count; /* in `patterns` */
} check_pattern;

static inline unsigned era_of(uint64_t layer, uint64_t cycles) {
    return (unsigned)(qs_min(layer, NEAR - 1) * NEAR + qs_min(cycles - layer, NEAR - 1));
}

static inline uint32_t first_qubit_of(const qs_circuit *circuit, qs_folded check) {
    qs_gate_list gates = qs_gates_in_rows(circuit, check, check.like, check.like + (size_t)1);
    return gates.count ? qs_gate_at(gates, 0).partner : 0;
}

/* ---- Listing */

/* Next to a layer without detectors, a fault may have fewer than its pattern says. */
static void mend_ends(qs_faults_in_time all, qs_index detector, qs_edge *edges, uint32_t count) {
    for (qs_edge *edge = edges; edge < edges + count; edge++) {
        qs_pure_fault fault[2];
        qs_index ends[QS_MOST_GATES];
        qs_halves_of(all, edge->fault, fault);
        if (fault->kind == QS_HOOK)
            continue;
        uint32_t found = qs_flip_detectors(all, *fault, ends, 0);
        edge->other = found > 2    ? QS_HYPEREDGE
                      : found == 2 ? ends[0] ^ ends[1] ^ detector
                                   : QS_BOUNDARY;
    }
}

uint32_t qs_list_circuit_edges(const qs_circuit_edges *all, uint64_t cycles, qs_index detector,
                               qs_edge *edges) {
    const qs_circuit_faults *faults = all->faults;
    const qs_circuit *circuit = faults->circuit;
    uint64_t layer = detector / circuit->checks;
    uint32_t check = (uint32_t)(detector % circuit->checks), count = 0;
    qs_pauli pauli = qs_seen_by(circuit, check);
    if (!qs_has_detectors(circuit, cycles, pauli, layer))
        return 0;
    qs_folded site = qs_fold_check(circuit, check);
    check_pattern pattern = all->of_check[site.like];
    const qs_index origins[] = {
        layer * faults->a_layer + qs_first_fault_of_check(faults, check),
        layer * faults->a_layer +
            qs_first_fault_of_qubit(faults, pauli, first_qubit_of(circuit, site))};
    const unsigned eras[] = {era_of(layer, cycles),
                             layer ? era_of(layer - 1, cycles) : BEFORE_FIRST};
    for (uint32_t i = 0; i < pattern.count; i++) {
        relative_edge edge = all->patterns[pattern.first + i];
        uint32_t length = all->lengths[edge.lengths].in_era[eras[edge.is_earlier]];
        qs_index no_detector = edge.other == TO_BOUNDARY ? QS_BOUNDARY : QS_HYPEREDGE;
        if (length > 0)
            edges[count++] = (qs_edge){
                .fault = origins[edge.is_on_qubit] + moved(edge.fault, edge.fault_steps, site),
                .other = edge.other > TO_SEVERAL
                             ? detector + moved(edge.other, edge.other_steps, site)
                             : no_detector,
                .length = length};
    }
    if ((layer == 1 || layer + 1 == cycles) && pauli != circuit->experiment.kept)
        mend_ends((qs_faults_in_time){.faults = faults, .cycles = cycles}, detector, edges, count);
    return count;
}

/* ---- Finding kinds and patterns, which are recognised by 64-bit hashes */

typedef struct finding {
    qs_arena *arena, *scratch;
    qs_circuit_edges *result;
    size_t length_count, length_capacity, pattern_count, pattern_capacity;
    qs_map kinds, patterns;
    /* A kind is where its lengths start: a check's by turn, and a qubit's by type and turn. */
    uint32_t *kind_of_check, *kind_of_qubit; /* by their likes */
    qs_index *ends;                          /* room for a hook's detectors */
    relative_edge *draft;                    /* the pattern that is being found */
    relative_edge *found;                    /* the same, with its steps */
    uint32_t draft_count;
} finding;

static lengths_in_time lengths_of(finding *f, qs_pure_fault fault) {
    qs_circuit_edges *result = f->result;
    lengths_in_time lengths = {{0}};
    for (unsigned era = 1; era < BEFORE_FIRST; era++) {
        fault.layer = era / NEAR;
        qs_faults_in_time all = {.faults = result->faults, .cycles = fault.layer + era % NEAR};
        double chance = qs_whole_chance(all, fault);
        result->has_likely_faults |= chance > 0.5;
        if (chance <= 0 || chance >= 1)
            continue;
        lengths.in_era[era] = (uint16_t)qs_length_of(chance);
        if (fault.kind == QS_QUBIT_ERROR &&
            fault.pauli == result->faults->circuit->experiment.kept &&
            (!result->shortest_kept || lengths.in_era[era] < result->shortest_kept))
            result->shortest_kept = lengths.in_era[era];
    }
    return lengths;
}

/* Sets *kind. Returns room for `count` lengths if the kind is new, and otherwise NULL. */
static lengths_in_time *find_kind(finding *f, uint64_t hash, uint32_t count, uint32_t *kind) {
    uint32_t *known = qs_map_at(f->scratch, &f->kinds, hash);
    if (known && *known != QS_NONE)
        *kind = *known;
    if (!known || *known != QS_NONE ||
        !QS_RESERVE(f->arena, f->result->lengths, f->length_capacity, f->length_count + count))
        return NULL;
    *kind = *known = (uint32_t)f->length_count;
    f->length_count += count;
    return f->result->lengths + *kind;
}

static void classify_check(finding *f, const qs_circuit *circuit, uint32_t check) {
    qs_gate_list gates = qs_gates_of_check(circuit, check);
    qs_pauli seen = qs_seen_by(circuit, check);
    uint16_t ticks[QS_MOST_GATES];
    for (uint32_t turn = 0; turn < gates.count; turn++)
        ticks[turn] = qs_gate_at(gates, turn).tick;
    uint64_t hash = XXH3_64bits_withSeed(ticks, gates.count * sizeof *ticks, seen);
    lengths_in_time *lengths =
        find_kind(f, hash, gates.count + 1, &f->kind_of_check[qs_fold_check(circuit, check).like]);
    if (!lengths)
        return;
    lengths[0] =
        lengths_of(f, (qs_pure_fault){.kind = QS_WRONG_OUTCOME, .pauli = seen, .site = check});
    for (uint32_t turn = 2; turn + 2 <= gates.count; turn++)
        lengths[turn] = lengths_of(
            f, (qs_pure_fault){.kind = QS_HOOK, .pauli = !seen, .site = check, .turn = turn});
}

static uint32_t place_in_kind(const qs_circuit *circuit, qs_pauli pauli, uint32_t turn) {
    return (pauli == QS_X_ERRORS ? 0 : circuit->most_of_qubit[QS_X_ERRORS]) + turn;
}

static void classify_qubit(finding *f, const qs_circuit *circuit, uint32_t qubit) {
    qs_gate_list gates = qs_all_gates_of_qubit(circuit, qubit);
    uint64_t traits[QS_PAULIS * QS_MOST_GATES];
    for (uint32_t i = 0; i < gates.count; i++)
        traits[i] =
            (uint64_t)f->kind_of_check[qs_fold_check(circuit, qs_gate_at(gates, i).partner).like]
                << 32 |
            qs_gate_at(gates, i).turn;
    uint64_t hash = XXH3_64bits_withSeed(traits, gates.count * sizeof *traits, QS_PAULIS);
    uint32_t count = circuit->most_of_qubit[QS_X_ERRORS] + circuit->most_of_qubit[QS_Z_ERRORS];
    lengths_in_time *lengths =
        find_kind(f, hash, count, &f->kind_of_qubit[qs_fold_qubit(circuit, qubit).like]);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && lengths; pauli++)
        for (uint32_t turn = 0; turn < qs_gates_of_qubit(circuit, qubit, pauli).count; turn++)
            lengths[place_in_kind(circuit, pauli, turn)] = lengths_of(
                f, (qs_pure_fault){
                       .kind = QS_QUBIT_ERROR, .pauli = pauli, .site = qubit, .turn = turn});
}

/* A layer far from both ends, in which patterns are drafted. */
enum { MIDDLE = NEAR - 1, CYCLES = 2 * MIDDLE };

/* A larger circuit lists no plain hooks, and their two edges explain them instead. That costs a
 * little accuracy near the threshold. But without those hyperedges growth is twice as quick, and
 * its islands are lower, so windows need less memory. */
enum { MOST_CHECKS_WITH_PLAIN_HOOKS = 1 << 17 };

/* The fault lights the check's detector in the middle layer. */
static void draft_edge(finding *f, uint32_t check, qs_pure_fault fault) {
    const qs_circuit_faults *faults = f->result->faults;
    const qs_circuit *circuit = faults->circuit;
    if (circuit->checks > MOST_CHECKS_WITH_PLAIN_HOOKS && qs_is_plain_hook(circuit, fault))
        return;
    qs_index detector = MIDDLE * (qs_index)circuit->checks + check;
    uint32_t ends = qs_flip_detectors((qs_faults_in_time){.faults = faults, .cycles = CYCLES},
                                      fault, f->ends, 0);
    bool is_on_qubit = fault.kind == QS_QUBIT_ERROR;
    qs_index origin =
        is_on_qubit
            ? qs_first_fault_of_qubit(faults, fault.pauli,
                                      first_qubit_of(circuit, qs_fold_check(circuit, check)))
            : qs_first_fault_of_check(faults, check);
    uint32_t lengths = is_on_qubit
                           ? f->kind_of_qubit[qs_fold_qubit(circuit, fault.site).like] +
                                 place_in_kind(circuit, fault.pauli, fault.turn)
                           : f->kind_of_check[qs_fold_check(circuit, fault.site).like] + fault.turn;
    f->draft[f->draft_count++] = (relative_edge){
        .fault = (int64_t)(qs_number_of_fault(faults, fault) - MIDDLE * faults->a_layer - origin),
        .other = ends > 2    ? TO_SEVERAL
                 : ends == 2 ? (int64_t)((f->ends[0] ^ f->ends[1] ^ detector) - detector)
                             : TO_BOUNDARY,
        .lengths = lengths & 0x3FFFFFFF,
        .is_on_qubit = is_on_qubit,
        .is_earlier = fault.layer < MIDDLE};
}

/* A check of the other type, with a bit for each of its turns at a qubit that the two share. */
typedef struct neighbour {
    uint32_t check;
    uint64_t turns;
} neighbour;

static void draft_hooks(finding *f, const qs_circuit *circuit, uint32_t check) {
    neighbour found[QS_MOST_GATES * QS_MOST_GATES / 2], *end = found;
    qs_pauli pauli = qs_seen_by(circuit, check);
    qs_gate_list own = qs_gates_of_check(circuit, check);
    for (uint32_t turn = 0; turn < own.count; turn++) {
        qs_gate_list gates = qs_gates_of_qubit(circuit, qs_gate_at(own, turn).partner, !pauli);
        for (uint32_t i = 0; i < gates.count; i++) {
            qs_gate gate = qs_gate_at(gates, i);
            neighbour *at = found;
            while (at < end && at->check != gate.partner)
                at++;
            if (at == end)
                *end++ = (neighbour){.check = gate.partner};
            at->turns |= UINT64_C(1) << gate.turn;
        }
    }
    for (const neighbour *at = found; at < end; at++)
        for (uint32_t turn = 2; turn + 2 <= qs_gates_of_check(circuit, at->check).count; turn++)
            if (qs_popcount(at->turns & qs_low_mask(turn)) % 2)
                draft_edge(f, check,
                           (qs_pure_fault){.kind = QS_HOOK,
                                           .pauli = pauli,
                                           .site = at->check,
                                           .turn = turn,
                                           .layer = MIDDLE});
}

static void draft_pattern(finding *f, const qs_circuit *circuit, uint32_t check) {
    qs_gate_list own = qs_gates_of_check(circuit, check);
    qs_pure_fault fault = {
        .kind = QS_WRONG_OUTCOME, .pauli = qs_seen_by(circuit, check), .site = check};
    f->draft_count = 0;
    for (fault.layer = MIDDLE - 1; fault.layer <= MIDDLE; fault.layer++)
        draft_edge(f, check, fault);
    fault.kind = QS_QUBIT_ERROR;
    for (uint32_t i = 0; i < own.count; i++) {
        qs_gate gate = qs_gate_at(own, i);
        fault.site = gate.partner;
        uint32_t turns = qs_gates_of_qubit(circuit, fault.site, fault.pauli).count;
        for (fault.turn = 0; fault.turn < turns; fault.turn++) {
            fault.layer = MIDDLE - (fault.turn > gate.turn);
            draft_edge(f, check, fault);
        }
    }
    draft_hooks(f, circuit, check);
}

/* The checks with one like have their edges in the same order, so two more drafts show the steps.
 */
static void draft_with_steps(finding *f, const qs_circuit *circuit, qs_unfolded checks) {
    draft_pattern(f, circuit, checks.first);
    memcpy(f->found, f->draft, f->draft_count * sizeof *f->draft);
    for (unsigned is_down = 0; is_down < 2; is_down++) {
        uint32_t next = is_down ? checks.below : checks.beside;
        if (next == checks.first)
            continue;
        draft_pattern(f, circuit, next);
        for (uint32_t i = 0; i < f->draft_count; i++) {
            relative_edge *edge = &f->found[i];
            *(is_down ? &edge->fault_steps.down : &edge->fault_steps.right) =
                (int32_t)(f->draft[i].fault - edge->fault);
            *(is_down ? &edge->other_steps.down : &edge->other_steps.right) =
                (int32_t)(f->draft[i].other - edge->other);
        }
    }
}

static qseam_status find_pattern(finding *f, const qs_circuit *circuit, uint32_t like,
                                 qseam_error *error) {
    qs_circuit_edges *result = f->result;
    draft_with_steps(f, circuit, qs_unfold_check(circuit, like));
    size_t bytes = f->draft_count * sizeof *f->draft, end = f->pattern_count + f->draft_count;
    uint32_t *known = qs_map_at(f->scratch, &f->patterns, XXH3_64bits(f->found, bytes));
    if (!known)
        return qs_arena_status(f->scratch, error);
    if (*known == QS_NONE) {
        if (qs_max(end, f->length_count) >> 30)
            return QS_BAD_INPUT(error, "the circuit is too large: one cycle has over 2^30 edges "
                                       "that do not repeat in space");
        if (!QS_RESERVE(f->arena, result->patterns, f->pattern_capacity, end))
            return qs_arena_status(f->arena, error);
        memcpy(result->patterns + f->pattern_count, f->found, bytes);
        *known = (uint32_t)f->pattern_count;
        f->pattern_count = end;
    }
    result->of_check[like].first = *known;
    result->of_check[like].count = f->draft_count;
    result->most = (uint32_t)qs_max(result->most, f->draft_count);
    return QSEAM_OK;
}

qseam_status qs_circuit_edges_init(qs_arena *arena, const qs_circuit_faults *faults,
                                   qs_circuit_edges *edges, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_circuit *circuit = faults->circuit;
    size_t weight = circuit->most_of_check;
    size_t degree = circuit->most_of_qubit[QS_X_ERRORS] + circuit->most_of_qubit[QS_Z_ERRORS];
    *edges = (qs_circuit_edges){.faults = faults,
                                .of_check = QS_NEW(arena, check_pattern, circuit->folded_checks)};
    finding f = {.arena = arena,
                 .scratch = &scratch,
                 .result = edges,
                 .kind_of_check = QS_NEW(&scratch, uint32_t, circuit->folded_checks),
                 .kind_of_qubit = QS_NEW(&scratch, uint32_t, circuit->folded_qubits),
                 .ends = QS_NEW(&scratch, qs_index, weight * degree),
                 .draft = QS_NEW(&scratch, relative_edge, 2 + weight * degree * weight),
                 .found = QS_NEW(&scratch, relative_edge, 2 + weight * degree * weight)};
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t like = 0; like < circuit->folded_checks; like++)
        classify_check(&f, circuit, qs_unfold_check(circuit, like).first);
    for (uint32_t like = 0; like < circuit->folded_qubits; like++)
        classify_qubit(&f, circuit, qs_unfold_site(&circuit->folds[QS_QUBITS], like).first);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t like = 0; like < circuit->folded_checks; like++)
        QS_TRY(find_pattern(&f, circuit, like, error));
    return qs_arena_status(&scratch, error);
}
