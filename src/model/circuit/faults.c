/* A fault's chance is gathered from the few locations that can cause it. A location is a gate, or a
 * pause: all that happens to a qubit or an ancilla between two of its gates. */
#include "model/circuit/faults.h"

#include "base/chances.h"

#include <math.h>

/* After a gate, an error of one type lies on neither end, on the ancilla, on the qubit or on both.
 */
enum { NEITHER, ON_ANCILLA, ON_QUBIT, ON_BOTH, ENDS, MIXED_A_GATE = (ENDS - 1) * (ENDS - 1) };

/* The chance of each of two independent events, if just one of them happens with this chance. */
static double half_of(double chance) {
    return chance / (1 + sqrt(fmax(0, 1 - 2 * chance)));
}

/* X and Y between them flip a measurement of Z, and X and Z one of Y. Noise with next to no Z
 * errors has no exact independent form, and gets one that is right to the first order. */
static qs_pauli_chances independent_form(qs_waiting_noise noise) {
    double x = half_of(fmin(0.5, 2 * noise.x_or_y));
    double z = x < 0.5 ? (noise.x_or_y + noise.z - x) / (1 - 2 * x) : 0.5;
    return (qs_pauli_chances){.x_or_y = x, .z = fmin(1, fmax(0, z))};
}

static qs_pauli_chances in_turn(qs_pauli_chances first, qs_pauli_chances second) {
    return (qs_pauli_chances){.x_or_y = qs_odd_chance(first.x_or_y, second.x_or_y),
                              .z = qs_odd_chance(first.z, second.z)};
}

static qs_pauli_chances *tabulate_waits(qs_arena *arena, const qs_circuit *circuit,
                                        qs_circuit_rate rate) {
    const qs_memory_experiment *experiment = &circuit->experiment;
    qs_pauli_chances once =
        independent_form(qs_noise_of_waiting(&experiment->style, rate, experiment->p));
    uint32_t longest = circuit->period + circuit->delay;
    qs_pauli_chances *table = QS_NEW(arena, qs_pauli_chances, longest + (size_t)1);
    for (uint32_t ticks = 1; table && ticks <= longest; ticks++)
        table[ticks] = in_turn(table[ticks - 1], once);
    return table;
}

static double chance_at(const qs_circuit *circuit, qs_circuit_rate rate) {
    return circuit->experiment.style.rates[rate] * circuit->experiment.p;
}

qseam_status qs_circuit_faults_init(qs_arena *arena, const qs_circuit *circuit,
                                    qs_circuit_faults *faults, qseam_error *error) {
    /* Eight of a gate's 15 errors flip any one measurement. */
    *faults =
        (qs_circuit_faults){.circuit = circuit,
                            .gate = half_of(half_of(half_of(chance_at(circuit, QS_GATE) * 8 / 15))),
                            .idle = tabulate_waits(arena, circuit, QS_IDLE),
                            .wait = tabulate_waits(arena, circuit, QS_WAIT)};
    faults->first_on_qubits[QS_Z_ERRORS] =
        qs_first_fault_of_qubit(faults, QS_X_ERRORS, circuit->qubits);
    faults->first_on_checks = qs_first_fault_of_qubit(faults, QS_Z_ERRORS, circuit->qubits);
    faults->first_mixed = qs_first_fault_of_check(faults, circuit->checks);
    faults->a_layer =
        faults->first_mixed + (qs_index)circuit->checks * circuit->most_of_check * MIXED_A_GATE;
    return qs_arena_status(arena, error);
}

/* ---- From an error at a location to its fault */

/* A fault that is not kept does nothing unless it lights a detector. */
static inline qs_index number_if_any(qs_faults_in_time all, qs_pure_fault fault) {
    const qs_circuit *circuit = all.faults->circuit;
    bool spans = fault.kind == QS_WRONG_OUTCOME || (fault.kind == QS_QUBIT_ERROR && fault.turn > 0);
    bool counts = qs_has_detectors(circuit, all.cycles, fault.pauli, fault.layer) ||
                  (spans && qs_has_detectors(circuit, all.cycles, fault.pauli, fault.layer + 1));
    if (fault.pauli != circuit->experiment.kept && fault.kind == QS_QUBIT_ERROR)
        counts &= qs_gates_of_qubit(circuit, fault.site, fault.pauli).count > 0;
    return counts ? qs_number_of_fault(all.faults, fault) : QS_NO_FAULT;
}

/* An error that comes before any of a layer's checks can see it. */
static inline qs_index error_before(qs_faults_in_time all, qs_pauli pauli, uint32_t qubit,
                                    uint64_t layer) {
    return number_if_any(
        all,
        (qs_pure_fault){.kind = QS_QUBIT_ERROR, .pauli = pauli, .site = qubit, .layer = layer});
}

static inline qs_index error_after(qs_faults_in_time all, qs_pauli pauli, uint32_t qubit,
                                   uint32_t turn, uint64_t cycle) {
    if (turn == qs_gates_of_qubit(all.faults->circuit, qubit, pauli).count)
        return error_before(all, pauli, qubit, cycle + 1);
    return number_if_any(
        all,
        (qs_pure_fault){
            .kind = QS_QUBIT_ERROR, .pauli = pauli, .site = qubit, .turn = turn, .layer = cycle});
}

static inline qs_index wrong_outcome(qs_faults_in_time all, uint32_t check, uint64_t cycle) {
    return number_if_any(all, (qs_pure_fault){.kind = QS_WRONG_OUTCOME,
                                              .pauli = qs_seen_by(all.faults->circuit, check),
                                              .site = check,
                                              .layer = cycle});
}

/* The X checks go first, so their own cycle sees the X errors that they spread, and only the next
 * one sees the Z errors that Z checks spread. This is that delay. */
static inline unsigned layers_later(qs_pauli spread) {
    return spread == QS_Z_ERRORS;
}

static inline qs_index spread_after(qs_faults_in_time all, uint32_t check, uint32_t turn,
                                    uint64_t cycle) {
    qs_gate_list gates = qs_gates_of_check(all.faults->circuit, check);
    qs_pauli pauli = !qs_seen_by(all.faults->circuit, check);
    uint64_t layer = cycle + layers_later(pauli);
    if (turn == 0 || turn == gates.count)
        return QS_NO_FAULT;
    if (turn == 1 || turn + 1 == gates.count)
        return error_before(all, pauli, qs_gate_at(gates, turn == 1 ? 0 : turn).partner, layer);
    return number_if_any(
        all, (qs_pure_fault){
                 .kind = QS_HOOK, .pauli = pauli, .site = check, .turn = turn, .layer = layer});
}

qs_index qs_fault_of_strike(qs_faults_in_time all, qs_pure_fault strike) {
    if (strike.kind == QS_QUBIT_ERROR)
        return error_after(all, strike.pauli, strike.site, strike.turn, strike.layer);
    return strike.kind == QS_HOOK ? spread_after(all, strike.site, strike.turn, strike.layer)
                                  : wrong_outcome(all, strike.site, strike.layer);
}

/* What the errors after a gate come to: those of the type that its check sees, and those of the
 * type that it spreads. An error on both ends is one from before the gate. */
typedef struct gate_faults {
    qs_index seen[ENDS], spread[ENDS];
} gate_faults;

static gate_faults faults_of_gate(qs_faults_in_time all, uint32_t check, uint32_t turn,
                                  uint64_t cycle) {
    qs_gate gate = qs_gate_at(qs_gates_of_check(all.faults->circuit, check), turn);
    qs_pauli seen = qs_seen_by(all.faults->circuit, check), spread = !seen;
    return (gate_faults){
        .seen = {[NEITHER] = QS_NO_FAULT,
                 [ON_ANCILLA] = wrong_outcome(all, check, cycle),
                 [ON_QUBIT] = error_after(all, seen, gate.partner, gate.turn + 1U, cycle),
                 [ON_BOTH] = error_after(all, seen, gate.partner, gate.turn, cycle)},
        .spread = {[NEITHER] = QS_NO_FAULT,
                   [ON_ANCILLA] = spread_after(all, check, turn + 1, cycle),
                   [ON_QUBIT] =
                       error_before(all, spread, gate.partner, cycle + layers_later(spread)),
                   [ON_BOTH] = spread_after(all, check, turn, cycle)}};
}

static qs_index mixed_number(const qs_circuit_faults *faults, uint32_t check, uint32_t turn,
                             uint64_t cycle, unsigned seen, unsigned spread) {
    qs_index gate = (qs_index)check * faults->circuit->most_of_check + turn;
    return cycle * faults->a_layer + faults->first_mixed + gate * MIXED_A_GATE +
           (qs_index)(seen - 1) * (ENDS - 1) + (spread - 1);
}

/* ---- Gathering the ways of one fault */

typedef struct gathering {
    qs_faults_in_time all;
    qs_pauli pauli;
    qs_index fault;
    qs_ways *ways;
} gathering;

static inline void add_way(const gathering *g, qs_index partner, qs_index mixed, double chance) {
    qs_way *way = g->ways->items, *end = way + g->ways->count;
    while (way < end && way->partner != partner)
        way++;
    if (way == end)
        g->ways->items[g->ways->count++] = (qs_way){.partner = partner, .mixed = mixed};
    if (partner != QS_NO_FAULT)
        way->mixed = qs_min(way->mixed, mixed);
    way->chance = qs_odd_chance(way->chance, chance);
}

static void visit_gate(const gathering *g, uint32_t check, uint32_t turn, uint64_t cycle) {
    const qs_circuit_faults *faults = g->all.faults;
    if (cycle >= g->all.cycles)
        return;
    gate_faults found = faults_of_gate(g->all, check, turn, cycle);
    bool is_seen = g->pauli == qs_seen_by(faults->circuit, check);
    const qs_index *own = is_seen ? found.seen : found.spread;
    const qs_index *others = is_seen ? found.spread : found.seen;
    for (unsigned end = ON_ANCILLA; end < ENDS; end++) {
        if (own[end] != g->fault)
            continue;
        add_way(g, QS_NO_FAULT, QS_NO_FAULT, faults->gate);
        for (unsigned other = ON_ANCILLA; other < ENDS; other++)
            add_way(g, others[other],
                    mixed_number(faults, check, turn, cycle, is_seen ? end : other,
                                 is_seen ? other : end),
                    faults->gate);
    }
}

typedef struct qubit_pause {
    qs_index faults[QS_PAULIS]; /* what an error of each type comes to */
    qs_index mixed;             /* a number for both at once, from the gate before */
    uint64_t cycle;
    uint32_t from, to; /* the ticks of the operations on either side */
    /* Where these are a reset or a measurement: the type of error that they add, and its chance. */
    qs_pauli flipped;
    double flip;
} qubit_pause;

static void visit_pause(const gathering *g, const qubit_pause *at) {
    const qs_circuit_faults *faults = g->all.faults;
    if (at->faults[g->pauli] != g->fault)
        return;
    uint32_t slow = 0;
    for (uint32_t tick = at->from + 1; tick < at->to; tick++)
        slow += qs_is_slow_tick(faults->circuit, g->all.cycles, at->cycle, tick);
    qs_pauli_chances waiting = in_turn(faults->idle[at->to - at->from - 1], faults->wait[slow]);
    add_way(g, QS_NO_FAULT, QS_NO_FAULT,
            qs_odd_chance(g->pauli == QS_X_ERRORS ? waiting.x_or_y : waiting.z,
                          g->pauli == at->flipped ? at->flip : 0));
    add_way(g, at->faults[!g->pauli], at->mixed, waiting.x_or_y);
}

/* The pause after `turn` of a check's gates. */
static void visit_ancilla(const gathering *g, uint32_t check, uint32_t turn, uint64_t cycle) {
    const qs_circuit *circuit = g->all.faults->circuit;
    if (cycle >= g->all.cycles)
        return;
    qs_gate_list gates = qs_gates_of_check(circuit, check);
    uint32_t reset = qs_reset_tick(circuit, check);
    qubit_pause at = {
        .cycle = cycle,
        .from = turn > 0 ? qs_gate_at(gates, turn - 1).tick : reset,
        .to = turn < gates.count ? qs_gate_at(gates, turn).tick : reset + circuit->period - 1,
        .flipped = qs_seen_by(circuit, check),
        .flip = qs_odd_chance(turn == 0 ? chance_at(circuit, QS_RESET) : 0,
                              turn == gates.count ? chance_at(circuit, QS_MEASURE) : 0)};
    at.faults[at.flipped] = wrong_outcome(g->all, check, cycle);
    at.faults[!at.flipped] = spread_after(g->all, check, turn, cycle);
    if (turn > 0)
        at.mixed = mixed_number(g->all.faults, check, turn - 1, cycle, ON_ANCILLA, ON_ANCILLA);
    visit_pause(g, &at);
}

/* From a qubit's reset to its first gate. Only the kept type of error matters there. */
static void visit_first_pause(const gathering *g, uint32_t qubit) {
    const qs_circuit *circuit = g->all.faults->circuit;
    qs_gate_list gates = qs_all_gates_of_qubit(circuit, qubit);
    visit_pause(g, &(qubit_pause){.faults = {error_before(g->all, QS_X_ERRORS, qubit, 0),
                                             error_before(g->all, QS_Z_ERRORS, qubit, 0)},
                                  .to = gates.count ? qs_gate_at(gates, 0).tick : 1,
                                  .flipped = circuit->experiment.kept,
                                  .flip = chance_at(circuit, QS_RESET)});
}

/* The pause after each of a qubit's gates in a cycle. One that has no gates pauses once a cycle. */
static void visit_qubit(const gathering *g, uint32_t qubit, uint64_t cycle) {
    const qs_circuit *circuit = g->all.faults->circuit;
    qs_gate_list gates = qs_all_gates_of_qubit(circuit, qubit);
    uint32_t with_x = qs_gates_of_qubit(circuit, qubit, QS_Z_ERRORS).count;
    for (uint32_t done = gates.count > 0; done <= gates.count && cycle < g->all.cycles; done++) {
        qubit_pause at = {.cycle = cycle, .flipped = circuit->experiment.kept};
        at.faults[QS_X_ERRORS] =
            done <= with_x ? error_before(g->all, QS_X_ERRORS, qubit, cycle)
                           : error_after(g->all, QS_X_ERRORS, qubit, done - with_x, cycle);
        at.faults[QS_Z_ERRORS] =
            error_after(g->all, QS_Z_ERRORS, qubit, (uint32_t)qs_min(done, with_x), cycle);
        if (done > 0) {
            qs_gate last = qs_gate_at(gates, done - 1);
            at.from = last.tick;
            at.mixed =
                mixed_number(g->all.faults, last.partner, last.turn, cycle, ON_QUBIT, ON_QUBIT);
        }
        if (done < gates.count) {
            at.to = qs_gate_at(gates, done).tick;
        } else if (cycle + 1 < g->all.cycles) {
            at.to = circuit->period + (gates.count ? qs_gate_at(gates, 0).tick : 1U);
        } else {
            at.to = circuit->period + circuit->delay - 1;
            at.flip = chance_at(circuit, QS_MEASURE);
        }
        visit_pause(g, &at);
    }
}

/* The checks that spread this type of error leave it on the qubit, or on their first or last. */
static void visit_spreading_checks(const gathering *g, uint32_t qubit, uint64_t cycle) {
    const qs_circuit *circuit = g->all.faults->circuit;
    qs_gate_list gates = qs_gates_of_qubit(circuit, qubit, !g->pauli);
    for (uint32_t i = 0; i < gates.count; i++) {
        qs_gate gate = qs_gate_at(gates, i);
        uint32_t check = gate.partner, weight = qs_gates_of_check(circuit, check).count;
        visit_gate(g, check, gate.turn, cycle);
        if (gate.turn == 0 && weight > 1) {
            visit_ancilla(g, check, 1, cycle);
            visit_gate(g, check, 1, cycle);
        } else if (gate.turn + 1U == weight && weight > 2) {
            visit_ancilla(g, check, weight - 1, cycle);
            visit_gate(g, check, weight - 2, cycle);
        }
    }
}

/* The cycle before layer 0 wraps around to one that no circuit has, and is passed over. */
static void gather_qubit_error(const gathering *g, qs_pure_fault fault) {
    qs_gate_list gates = qs_gates_of_qubit(g->all.faults->circuit, fault.site, fault.pauli);
    visit_qubit(g, fault.site, fault.layer);
    if (gates.count > 0) {
        qs_gate next = qs_gate_at(gates, fault.turn);
        qs_gate last = qs_gate_at(gates, (fault.turn ? fault.turn : gates.count) - 1);
        visit_gate(g, next.partner, next.turn, fault.layer);
        visit_gate(g, last.partner, last.turn, fault.layer - (fault.turn == 0));
    }
    if (fault.turn > 0)
        return;
    if (fault.layer == 0)
        visit_first_pause(g, fault.site);
    else
        visit_qubit(g, fault.site, fault.layer - 1);
    visit_spreading_checks(g, fault.site, fault.layer - layers_later(fault.pauli));
}

void qs_list_ways(qs_faults_in_time all, qs_pure_fault fault, qs_ways *ways) {
    gathering g = {
        .all = all, .pauli = fault.pauli, .fault = number_if_any(all, fault), .ways = ways};
    ways->count = 1;
    ways->items[0] = (qs_way){.partner = QS_NO_FAULT, .mixed = QS_NO_FAULT};
    if (g.fault == QS_NO_FAULT)
        return;
    if (fault.kind == QS_QUBIT_ERROR) {
        gather_qubit_error(&g, fault);
    } else if (fault.kind == QS_HOOK) {
        uint64_t cycle = fault.layer - layers_later(fault.pauli);
        visit_gate(&g, fault.site, fault.turn - 1, cycle);
        visit_ancilla(&g, fault.site, fault.turn, cycle);
        visit_gate(&g, fault.site, fault.turn, cycle);
    } else {
        uint32_t weight = qs_gates_of_check(all.faults->circuit, fault.site).count;
        for (uint32_t turn = 0; turn <= weight; turn++)
            visit_ancilla(&g, fault.site, turn, fault.layer);
        for (uint32_t turn = 0; turn < weight; turn++)
            visit_gate(&g, fault.site, turn, fault.layer);
    }
}

double qs_whole_chance(qs_faults_in_time all, qs_pure_fault fault) {
    qs_ways ways;
    qs_list_ways(all, fault, &ways);
    double chance = 0;
    for (uint32_t i = 0; i < ways.count; i++)
        chance = qs_odd_chance(chance, ways.items[i].chance);
    return chance;
}

/* ---- From a number to its fault */

static bool find_pure_fault(qs_faults_in_time all, qs_index number, qs_pure_fault *fault) {
    const qs_circuit_faults *faults = all.faults;
    const qs_circuit *circuit = faults->circuit;
    qs_index within = number % faults->a_layer;
    *fault = (qs_pure_fault){.kind = QS_QUBIT_ERROR, .layer = number / faults->a_layer};
    if (within < faults->first_on_checks) {
        fault->pauli = within < faults->first_on_qubits[QS_Z_ERRORS] ? QS_X_ERRORS : QS_Z_ERRORS;
        within -= faults->first_on_qubits[fault->pauli];
        fault->site = (uint32_t)(within / circuit->most_of_qubit[fault->pauli]);
        fault->turn = (uint32_t)(within % circuit->most_of_qubit[fault->pauli]);
        return fault->turn < qs_max(1, qs_gates_of_qubit(circuit, fault->site, fault->pauli).count);
    }
    within -= faults->first_on_checks;
    fault->site = (uint32_t)(within / circuit->most_of_check);
    fault->turn = (uint32_t)(within % circuit->most_of_check);
    fault->kind = fault->turn ? QS_HOOK : QS_WRONG_OUTCOME;
    fault->pauli = qs_seen_by(circuit, fault->site) != (fault->kind == QS_HOOK);
    return fault->turn == 0 ||
           (fault->turn >= 2 && fault->turn + 2 <= qs_gates_of_check(circuit, fault->site).count);
}

uint32_t qs_halves_of(qs_faults_in_time all, qs_index number, qs_pure_fault halves[2]) {
    const qs_circuit_faults *faults = all.faults;
    qs_index within = number % faults->a_layer, cycle = number / faults->a_layer;
    if (within < faults->first_mixed)
        return find_pure_fault(all, number, halves);
    qs_index gate = (within - faults->first_mixed) / MIXED_A_GATE;
    unsigned pair = (unsigned)((within - faults->first_mixed) % MIXED_A_GATE);
    uint32_t check = (uint32_t)(gate / faults->circuit->most_of_check);
    uint32_t turn = (uint32_t)(gate % faults->circuit->most_of_check);
    if (cycle >= all.cycles || turn >= qs_gates_of_check(faults->circuit, check).count)
        return 0;
    gate_faults found = faults_of_gate(all, check, turn, cycle);
    qs_index seen = found.seen[1 + pair / (ENDS - 1)], spread = found.spread[1 + pair % (ENDS - 1)];
    if (seen == QS_NO_FAULT || spread == QS_NO_FAULT)
        return 0;
    find_pure_fault(all, seen, &halves[0]);
    find_pure_fault(all, spread, &halves[1]);
    return 2;
}
