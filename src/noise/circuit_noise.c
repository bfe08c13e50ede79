#include "noise/circuit_noise.h"

#include "base/logarithm.h"
#include "model/circuit/graph.h"

/* Stored samples depend on these, and on the order of the kinds. */
enum { BLOCK = 1 << 20, CHOICE_BITS = 12 };

/* Locations of one kind have one chance. They are numbered by site, and then by turn or by tick. A
 * hit does nothing in a turn that the check lacks, or in a wait for which the site is too busy. */
typedef enum kind {
    GATES,
    ANCILLA_RESETS,
    ANCILLA_MEASUREMENTS,
    ANCILLAS_IDLE,
    ANCILLAS_WAITING,
    DATA_IDLE, /* in the period from a qubit's first gate on */
    DATA_WAITING,
    DATA_RESETS, /* these three are only in the first layer */
    DATA_IDLE_AT_FIRST,
    DATA_WAITING_AT_FIRST,
    DATA_MEASUREMENTS, /* and this only in the last */
    KINDS
} kind;

typedef struct locations {
    qs_circuit_rate rate;
    qs_index sites;
    uint32_t ticks;
    uint64_t first_layer, end_layer;
    double scale; /* 1 / log(1 - chance), which is 0 for a chance of 1 */
} locations;

struct qs_circuit_sampler {
    const qs_circuit *circuit;
    uint64_t cycles, seed;
    locations of[KINDS];
    double z_share; /* of a waiting qubit's errors */
    /* The ticks of a period in which ancillas are reset or measured, of which there are 2 to 4. */
    uint32_t slow_ticks[4], slow_count;
};

static void list_slow_ticks(qs_circuit_sampler *sampler) {
    for (uint32_t tick = 0; tick < sampler->circuit->period; tick++)
        if (qs_is_slow_tick(sampler->circuit, 3, 1, tick))
            sampler->slow_ticks[sampler->slow_count++] = tick;
}

static void describe_locations(qs_circuit_sampler *sampler) {
    const qs_circuit *circuit = sampler->circuit;
    uint64_t cycles = sampler->cycles;
    uint32_t checks = circuit->checks, qubits = circuit->qubits, period = circuit->period;
    uint32_t slow = sampler->slow_count, opening = period + circuit->delay;
    const locations all[KINDS] = {
        [GATES] = {QS_GATE, checks, circuit->most_of_check, .end_layer = cycles},
        [ANCILLA_RESETS] = {QS_RESET, checks, 1, .end_layer = cycles},
        [ANCILLA_MEASUREMENTS] = {QS_MEASURE, checks, 1, .end_layer = cycles},
        [ANCILLAS_IDLE] = {QS_IDLE, checks, period - 2, .end_layer = cycles},
        [ANCILLAS_WAITING] = {QS_WAIT, checks, slow, .end_layer = cycles},
        [DATA_IDLE] = {QS_IDLE, qubits, period, .end_layer = cycles + 1},
        [DATA_WAITING] = {QS_WAIT, qubits, slow, .end_layer = cycles + 1},
        [DATA_RESETS] = {QS_RESET, qubits, 1, .end_layer = 1},
        [DATA_IDLE_AT_FIRST] = {QS_IDLE, qubits, opening, .end_layer = 1},
        [DATA_WAITING_AT_FIRST] = {QS_WAIT, qubits, opening, .end_layer = 1},
        [DATA_MEASUREMENTS] = {QS_MEASURE, qubits, 1, .first_layer = cycles,
                               .end_layer = cycles + 1}};
    for (kind k = 0; k < KINDS; k++) {
        double chance = circuit->experiment.style.rates[all[k].rate] * circuit->experiment.p;
        sampler->of[k] = all[k];
        if (chance < 1e-300)
            sampler->of[k].sites = 0;
        else if (chance < 1)
            sampler->of[k].scale = 1 / qs_log_one_minus(chance);
    }
}

qseam_status qs_circuit_sampler_new(qs_arena *arena, const qs_circuit *circuit, uint64_t cycles,
                                    uint64_t seed, qs_circuit_sampler **sampler,
                                    qseam_error *error) {
    QS_TRY(qs_check_cycles(cycles, error));
    *sampler = QS_NEW(arena, qs_circuit_sampler, 1);
    QS_TRY(qs_arena_status(arena, error));
    double bias = circuit->experiment.style.bias;
    **sampler = (qs_circuit_sampler){
        .circuit = circuit, .cycles = cycles, .seed = seed, .z_share = bias / (1 + bias)};
    list_slow_ticks(*sampler);
    describe_locations(*sampler);
    return QSEAM_OK;
}

/* ---- What errors do */

typedef struct striking {
    const qs_circuit_sampler *sampler;
    const qs_circuit *circuit;
    const qs_cycle_rows *rows;
    uint64_t layer;
    qs_random random;
} striking;

struct qs_strike_list {
    qs_arena *arena;
    qs_faults_in_time all;
    qs_word_list *faults;
};

static void list_strike(const striking *s, qs_pure_fault strike) {
    const struct qs_strike_list *list = s->rows->strikes;
    strike.layer = s->layer;
    qs_index fault = qs_fault_of_strike(list->all, strike);
    if (fault != QS_NO_FAULT)
        qs_word_list_add(list->arena, list->faults, fault);
}

static void list_qubit_strike(const striking *s, qs_pauli pauli, uint32_t qubit, uint32_t tick) {
    qs_gate_list gates = qs_gates_of_qubit(s->circuit, qubit, pauli);
    qs_pure_fault strike = {.kind = QS_QUBIT_ERROR, .pauli = pauli, .site = qubit};
    while (strike.turn < gates.count && qs_gate_at(gates, strike.turn).tick <= tick)
        strike.turn++;
    list_strike(s, strike);
}

static inline uint32_t first_check_seeing(const qs_circuit *circuit, qs_pauli pauli) {
    return pauli == QS_X_ERRORS ? 0 : circuit->z_checks;
}

/* The gates up to the tick have passed, and their checks notice the error in the next layer. */
static inline void strike_qubit(const striking *s, qs_pauli pauli, uint32_t qubit, uint32_t tick) {
    const qs_circuit *circuit = s->circuit;
    qs_gate_list gates = qs_gates_of_qubit(circuit, qubit, pauli);
    uint32_t first = first_check_seeing(circuit, pauli);
    for (uint32_t i = 0; i < gates.count; i++) {
        qs_gate gate = qs_gate_at(gates, i);
        qs_bit_flip(s->rows->detectors[pauli][gate.tick <= tick], gate.partner - first);
    }
    if (pauli != circuit->experiment.kept)
        return;
    uint32_t like = qs_fold_qubit(circuit, qubit).like;
    QS_EACH_IN_ROW (entry, &circuit->logicals_of, like)
        qs_bit_flip(s->rows->observables, circuit->logicals_of.column[entry]);
    if (s->rows->flips)
        qs_bit_flip(s->rows->flips, qubit);
}

static inline void spoil_outcome(const striking *s, uint32_t check) {
    qs_pauli seen = qs_seen_by(s->circuit, check);
    if (s->rows->strikes)
        list_strike(s, (qs_pure_fault){.kind = QS_WRONG_OUTCOME, .site = check});
    for (unsigned later = 0; later < 2; later++)
        qs_bit_flip(s->rows->detectors[seen][later], check - first_check_seeing(s->circuit, seen));
}

/* A set of Paulis has the bit 1 << pauli for each. */
static inline void strike_data(const striking *s, unsigned paulis, uint32_t qubit, uint32_t tick) {
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        if (paulis >> pauli & 1)
            strike_qubit(s, pauli, qubit, tick);
        if (s->rows->strikes && paulis >> pauli & 1)
            list_qubit_strike(s, pauli, qubit, tick);
    }
}

/* The gates from `turn` on copy the type of error that the check does not see to their qubits. The
 * earlier gates would do the same, and are taken if they are fewer. */
static inline void strike_ancilla(const striking *s, unsigned paulis, uint32_t check,
                                  uint32_t turn) {
    qs_pauli seen = qs_seen_by(s->circuit, check);
    if (paulis >> seen & 1)
        spoil_outcome(s, check);
    if (!(paulis >> !seen & 1))
        return;
    qs_gate_list gates = qs_gates_of_check(s->circuit, check);
    if (s->rows->strikes)
        list_strike(s, (qs_pure_fault){.kind = QS_HOOK, .site = check, .turn = turn});
    bool takes_first = 2 * turn < gates.count;
    for (uint32_t i = takes_first ? 0 : turn; i < (takes_first ? turn : gates.count); i++)
        strike_qubit(s, !seen, qs_gate_at(gates, i).partner, qs_gate_at(gates, i).tick);
}

/* ---- Hits, each of which comes with CHOICE_BITS random bits */

/* Uniform below 3 or 15, which divide all but the last of the choices evenly. */
static inline unsigned choose(striking *s, unsigned choice, unsigned count) {
    return choice + 1 < 1U << CHOICE_BITS ? choice % count : qs_random_below(&s->random, count);
}

static inline unsigned choose_waiting_error(striking *s, unsigned choice) {
    if (s->circuit->experiment.style.bias == 0.5)
        return 1 + choose(s, choice, 3);
    unsigned x = 1U << QS_X_ERRORS, z = 1U << QS_Z_ERRORS;
    return qs_random_unit(&s->random) <= s->sampler->z_share ? z : choice % 2 ? x : x | z;
}

static inline void hit_gate(striking *s, uint32_t check, uint32_t turn, unsigned choice) {
    qs_gate_list gates = qs_gates_of_check(s->circuit, check);
    if (turn >= gates.count)
        return;
    qs_gate gate = qs_gate_at(gates, turn);
    unsigned pair = 1 + choose(s, choice, 15);
    strike_data(s, pair % 4, gate.partner, gate.tick);
    strike_ancilla(s, pair / 4, check, turn + 1);
}

/* How many of the gates come before the tick, or QS_NONE if one is in it. */
static inline uint32_t gates_before(qs_gate_list gates, uint32_t tick) {
    uint32_t before = 0, through = 0;
    for (uint32_t i = 0; i < gates.count; i++) {
        qs_gate gate = qs_gate_at(gates, i);
        before += gate.tick < tick;
        through += gate.tick <= tick;
    }
    return before == through ? before : QS_NONE;
}

/* The tick of a slot in the period from `first` on. For QS_WAIT only slow ticks have slots. */
static inline uint32_t tick_of(const striking *s, qs_circuit_rate rate, uint32_t first,
                               uint32_t slot) {
    uint32_t tick = rate == QS_WAIT ? s->sampler->slow_ticks[slot] : first + slot;
    while (tick < first)
        tick += s->circuit->period;
    return tick;
}

static inline bool has_noise(const striking *s, qs_circuit_rate rate, uint32_t tick) {
    return rate == QS_IDLE || qs_is_slow_tick(s->circuit, s->sampler->cycles, s->layer, tick);
}

static inline void hit_waiting_ancilla(striking *s, qs_circuit_rate rate, uint32_t check,
                                       uint32_t slot, unsigned choice) {
    uint32_t first = qs_reset_tick(s->circuit, check) + 1, tick = tick_of(s, rate, first, slot);
    if (tick >= first + s->circuit->period - 2 || !has_noise(s, rate, tick))
        return;
    uint32_t turn = gates_before(qs_gates_of_check(s->circuit, check), tick);
    if (turn != QS_NONE)
        strike_ancilla(s, choose_waiting_error(s, choice), check, turn);
}

static inline uint32_t first_tick(qs_gate_list gates) {
    return gates.count ? qs_gate_at(gates, 0).tick : 1;
}

static inline void hit_waiting_data(striking *s, qs_circuit_rate rate, uint32_t qubit,
                                    uint32_t slot, unsigned choice) {
    const qs_circuit *circuit = s->circuit;
    qs_gate_list gates = qs_all_gates_of_qubit(circuit, qubit);
    uint32_t tick = tick_of(s, rate, first_tick(gates), slot);
    uint64_t cycles_left = s->sampler->cycles - s->layer;
    bool is_measured = tick + 1 >= cycles_left * circuit->period + circuit->delay;
    if (is_measured || (cycles_left && gates_before(gates, tick) == QS_NONE) ||
        !has_noise(s, rate, tick))
        return;
    strike_data(s, choose_waiting_error(s, choice), qubit, cycles_left ? tick : 0);
}

static void hit_data_at_first(striking *s, qs_circuit_rate rate, uint32_t qubit, uint32_t tick,
                              unsigned choice) {
    if (tick > 0 && tick < first_tick(qs_all_gates_of_qubit(s->circuit, qubit)) &&
        has_noise(s, rate, tick))
        strike_data(s, choose_waiting_error(s, choice), qubit, 0);
}

static inline void hit(striking *s, kind k, qs_index at, unsigned choice) {
    const locations *where = &s->sampler->of[k];
    uint32_t site = (uint32_t)(at / where->ticks), slot = (uint32_t)(at % where->ticks);
    if (k == GATES)
        hit_gate(s, site, slot, choice);
    else if (k == ANCILLA_RESETS || k == ANCILLA_MEASUREMENTS)
        spoil_outcome(s, site);
    else if (k == ANCILLAS_IDLE || k == ANCILLAS_WAITING)
        hit_waiting_ancilla(s, where->rate, site, slot, choice);
    else if (k == DATA_IDLE || k == DATA_WAITING)
        hit_waiting_data(s, where->rate, site, slot, choice);
    else if (k == DATA_RESETS || k == DATA_MEASUREMENTS)
        strike_data(s, 1U << s->circuit->experiment.kept, site, 0);
    else
        hit_data_at_first(s, where->rate, site, slot, choice);
}

/* A random word's low bits are the hit's choice, and the others give the gap before it. Gaps are
 * found a few at a time, since their logarithms can then overlap. */
static void sample_block(striking *s, kind k, qs_index at, qs_index end) {
    enum { AT_ONCE = QS_COUNT(s->random.buffer) };
    double scale = s->sampler->of[k].scale;
    for (;;) {
        uint64_t words[AT_ONCE];
        double gaps[AT_ONCE];
        for (unsigned i = 0; i < AT_ONCE; i++)
            words[i] = qs_random_word(&s->random);
        for (unsigned i = 0; i < AT_ONCE; i++)
            gaps[i] = scale * qs_log((double)(int64_t)((words[i] >> CHOICE_BITS) + 1) * 0x1p-52);
        for (unsigned i = 0; i < AT_ONCE; i++, at++) {
            if (gaps[i] >= (double)(int64_t)(end - at))
                return;
            at += (qs_index)(int64_t)gaps[i];
            hit(s, k, at, (unsigned)(words[i] % (1U << CHOICE_BITS)));
        }
    }
}

void qs_sample_cycle(const qs_circuit_sampler *sampler, qs_draw draw, uint32_t share,
                     uint32_t shares, const qs_cycle_rows *rows) {
    striking s = {
        .sampler = sampler, .circuit = sampler->circuit, .rows = rows, .layer = draw.layer};
    for (kind k = 0; k < KINDS; k++) {
        const locations *where = &sampler->of[k];
        if (draw.layer < where->first_layer || draw.layer >= where->end_layer)
            continue;
        qs_index count = where->sites * where->ticks;
        for (qs_index block = (share + k + draw.layer) % shares; block * BLOCK < count;
             block += shares) {
            s.random =
                qs_random_stream(sampler->seed, QS_FOR_CIRCUIT, draw.shot, block * KINDS + k);
            s.random.counter[3] = draw.layer;
            sample_block(&s, k, block * BLOCK, qs_min(count, (block + 1) * BLOCK));
        }
    }
}

qseam_status qs_list_circuit_noise(qs_arena *arena, const qs_graph *graph, uint64_t seed,
                                   uint64_t shot, qs_word_list *faults, qseam_error *error) {
    QS_SCRATCH(scratch);
    const struct qs_strike_list list = {
        .arena = arena, .all = qs_faults_of_circuit(graph), .faults = faults};
    const qs_circuit *circuit = list.all.faults->circuit;
    uint8_t *unread = qs_rows_new(&scratch, 1, qs_max(circuit->checks, circuit->qubits)).data;
    const qs_cycle_rows rows = {
        .detectors = {{unread, unread}, {unread, unread}}, .observables = unread, .strikes = &list};
    qs_circuit_sampler *sampler = NULL;
    QS_TRY(qs_circuit_sampler_new(&scratch, circuit, list.all.cycles, seed, &sampler, error));
    for (qs_draw draw = {.shot = shot}; draw.layer < graph->layers; draw.layer++)
        qs_sample_cycle(sampler, draw, 0, 1, &rows);
    return qs_arena_status(arena, error);
}
