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
enum { TO_BOUNDARY = INT32_MIN, TO_SEVERAL };

typedef struct qs_relative_edge {
    int64_t fault; /* from the first fault of the check, or of its first qubit, in the same layer */
    int32_t other; /* from the detector */
    unsigned lengths : 30;
    unsigned is_on_qubit : 1;
    unsigned is_earlier : 1; /* the fault belongs to the layer before */
} relative_edge;

typedef struct qs_check_pattern {
    uint32_t first, count; /* in `patterns` */
    uint32_t first_qubit;
} check_pattern;

static inline unsigned era_of(uint64_t layer, uint64_t cycles) {
    return (unsigned)(qs_min(layer, NEAR - 1) * NEAR + qs_min(cycles - layer, NEAR - 1));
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
    check_pattern pattern = all->of_check[check];
    const qs_index origins[] = {layer * faults->a_layer + qs_first_fault_of_check(faults, check),
                                layer * faults->a_layer +
                                    qs_first_fault_of_qubit(faults, pauli, pattern.first_qubit)};
    const unsigned eras[] = {era_of(layer, cycles),
                             layer ? era_of(layer - 1, cycles) : BEFORE_FIRST};
    for (uint32_t i = 0; i < pattern.count; i++) {
        relative_edge edge = all->patterns[pattern.first + i];
        uint32_t length = all->lengths[edge.lengths].in_era[eras[edge.is_earlier]];
        qs_index no_detector = edge.other == TO_BOUNDARY ? QS_BOUNDARY : QS_HYPEREDGE;
        if (length > 0)
            edges[count++] = (qs_edge){
                .fault = origins[edge.is_on_qubit] + (qs_index)edge.fault,
                .other = edge.other > TO_SEVERAL ? detector + (qs_index)edge.other : no_detector,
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
    uint32_t *kind_of_check, *kind_of_qubit;
    qs_index *ends;       /* room for a hook's detectors */
    relative_edge *draft; /* the pattern that is being found */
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
        ticks[turn] = gates.items[turn].tick;
    uint64_t hash = XXH3_64bits_withSeed(ticks, gates.count * sizeof *ticks, seen);
    lengths_in_time *lengths = find_kind(f, hash, gates.count + 1, &f->kind_of_check[check]);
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
        traits[i] = (uint64_t)f->kind_of_check[gates.items[i].partner] << 32 | gates.items[i].turn;
    uint64_t hash = XXH3_64bits_withSeed(traits, gates.count * sizeof *traits, QS_PAULIS);
    uint32_t count = circuit->most_of_qubit[QS_X_ERRORS] + circuit->most_of_qubit[QS_Z_ERRORS];
    lengths_in_time *lengths = find_kind(f, hash, count, &f->kind_of_qubit[qubit]);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && lengths; pauli++)
        for (uint32_t turn = 0; turn < qs_gates_of_qubit(circuit, qubit, pauli).count; turn++)
            lengths[place_in_kind(circuit, pauli, turn)] = lengths_of(
                f, (qs_pure_fault){
                       .kind = QS_QUBIT_ERROR, .pauli = pauli, .site = qubit, .turn = turn});
}

/* A layer far from both ends, in which patterns are drafted. */
enum { MIDDLE = NEAR - 1, CYCLES = 2 * MIDDLE };

/* The fault lights the check's detector in the middle layer. */
static void draft_edge(finding *f, uint32_t check, qs_pure_fault fault) {
    const qs_circuit_faults *faults = f->result->faults;
    const qs_circuit *circuit = faults->circuit;
    qs_index detector = MIDDLE * (qs_index)circuit->checks + check;
    uint32_t ends = qs_flip_detectors((qs_faults_in_time){.faults = faults, .cycles = CYCLES},
                                      fault, f->ends, 0);
    bool is_on_qubit = fault.kind == QS_QUBIT_ERROR;
    qs_index origin = is_on_qubit ? qs_first_fault_of_qubit(faults, fault.pauli,
                                                            f->result->of_check[check].first_qubit)
                                  : qs_first_fault_of_check(faults, check);
    uint32_t lengths =
        is_on_qubit ? f->kind_of_qubit[fault.site] + place_in_kind(circuit, fault.pauli, fault.turn)
                    : f->kind_of_check[fault.site] + fault.turn;
    f->draft[f->draft_count++] = (relative_edge){
        .fault = (int64_t)(qs_number_of_fault(faults, fault) - MIDDLE * faults->a_layer - origin),
        .other = ends > 2    ? TO_SEVERAL
                 : ends == 2 ? (int32_t)((f->ends[0] ^ f->ends[1] ^ detector) - detector)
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
        qs_gate_list gates = qs_gates_of_qubit(circuit, own.items[turn].partner, !pauli);
        for (const qs_gate *gate = gates.items; gate < gates.items + gates.count; gate++) {
            neighbour *at = found;
            while (at < end && at->check != gate->partner)
                at++;
            if (at == end)
                *end++ = (neighbour){.check = gate->partner};
            at->turns |= UINT64_C(1) << gate->turn;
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
    f->result->of_check[check].first_qubit = own.count ? own.items[0].partner : 0;
    for (fault.layer = MIDDLE - 1; fault.layer <= MIDDLE; fault.layer++)
        draft_edge(f, check, fault);
    fault.kind = QS_QUBIT_ERROR;
    for (const qs_gate *gate = own.items; gate < own.items + own.count; gate++) {
        fault.site = gate->partner;
        uint32_t turns = qs_gates_of_qubit(circuit, fault.site, fault.pauli).count;
        for (fault.turn = 0; fault.turn < turns; fault.turn++) {
            fault.layer = MIDDLE - (fault.turn > gate->turn);
            draft_edge(f, check, fault);
        }
    }
    draft_hooks(f, circuit, check);
}

static qseam_status find_pattern(finding *f, const qs_circuit *circuit, uint32_t check,
                                 qseam_error *error) {
    qs_circuit_edges *result = f->result;
    draft_pattern(f, circuit, check);
    size_t bytes = f->draft_count * sizeof *f->draft, end = f->pattern_count + f->draft_count;
    uint32_t *known = qs_map_at(f->scratch, &f->patterns, XXH3_64bits(f->draft, bytes));
    if (!known)
        return qs_arena_status(f->scratch, error);
    if (*known == QS_NONE) {
        if (qs_max(end, f->length_count) >> 30)
            return QS_BAD_INPUT(error, "the circuit is too large: one cycle has over 2^30 edges "
                                       "that do not repeat in space");
        if (!QS_RESERVE(f->arena, result->patterns, f->pattern_capacity, end))
            return qs_arena_status(f->arena, error);
        memcpy(result->patterns + f->pattern_count, f->draft, bytes);
        *known = (uint32_t)f->pattern_count;
        f->pattern_count = end;
    }
    result->of_check[check].first = *known;
    result->of_check[check].count = f->draft_count;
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
                                .of_check = QS_NEW(arena, check_pattern, circuit->checks)};
    finding f = {.arena = arena,
                 .scratch = &scratch,
                 .result = edges,
                 .kind_of_check = QS_NEW(&scratch, uint32_t, circuit->checks),
                 .kind_of_qubit = QS_NEW(&scratch, uint32_t, circuit->qubits),
                 .ends = QS_NEW(&scratch, qs_index, weight * degree),
                 .draft = QS_NEW(&scratch, relative_edge, 2 + weight * degree * weight)};
    QS_TRY(qs_arena_status(&scratch, error));
    for (uint32_t check = 0; check < circuit->checks; check++)
        classify_check(&f, circuit, check);
    for (uint32_t qubit = 0; qubit < circuit->qubits; qubit++)
        classify_qubit(&f, circuit, qubit);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t check = 0; check < circuit->checks; check++)
        QS_TRY(find_pattern(&f, circuit, check, error));
    return qs_arena_status(&scratch, error);
}
