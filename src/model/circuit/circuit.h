/* The circuit of a memory experiment on a code: one cycle's gates, as each qubit and each ancilla
 * meets them. docs/circuits.md states the circuit in full.
 *
 * Ticks count from the reset of the X ancillas in a cycle. These have their gates from tick 1 on,
 * and are measured in tick `period` - 1. The Z ancillas do the same `delay` ticks later, so their
 * cycle ends inside the next one. The data is reset with the first X ancillas, and measured with
 * the last Z ancillas.
 *
 * Checks are numbered as the detectors of a layer are: the Z checks, which see X errors, and then
 * the X checks. */
#ifndef QS_MODEL_CIRCUIT_CIRCUIT_H
#define QS_MODEL_CIRCUIT_CIRCUIT_H

#include "model/circuit/style.h"

/* Keeps the number of detectors far below the 2^64 that Stim can count. */
enum { QS_MOST_CIRCUIT_CYCLES = 1000000000 };

/* The most gates of one check, and of one qubit with one type of check. */
enum { QS_MOST_GATES = 64 };

/* All that a circuit depends on besides its code and its number of cycles. */
typedef struct qs_memory_experiment {
    qs_pauli kept; /* the type of error that flips the logicals which the circuit keeps */
    double p;
    qs_circuit_style style;
} qs_memory_experiment;

/* A gate as one of its two ends sees it. */
typedef struct qs_gate {
    uint32_t partner; /* the qubit or the check at the other end */
    uint16_t tick;
    uint16_t turn; /* how many gates the partner has had before, with this type of check */
} qs_gate;

/* In the order of their ticks. */
typedef struct qs_gate_list {
    const qs_gate *items;
    uint32_t count;
} qs_gate_list;

typedef struct qs_circuit {
    const qs_code *code;
    qs_memory_experiment experiment;
    uint32_t qubits, checks, z_checks;
    uint32_t period, delay;
    uint32_t most_of_check, most_of_qubit[QS_PAULIS]; /* gates, and at least 1 */

    /* A row for each check, and then two for each qubit: with X checks, and with Z checks. */
    uint32_t *start;
    qs_gate *gates;
    qs_sparse logicals_of; /* for each qubit: the kept logicals that its error flips */
} qs_circuit;

/* Local. */
qseam_status qs_check_cycles(uint64_t cycles, qseam_error *error);

/* Local. The code must outlive the circuit, which takes about 90 bytes for each of its qubits. */
qseam_status qs_circuit_init(qs_arena *arena, const qs_code *code,
                             const qs_memory_experiment *experiment, qs_circuit *circuit,
                             qseam_error *error);

/* The type of error that a check sees. */
static inline qs_pauli qs_seen_by(const qs_circuit *circuit, uint32_t check) {
    return check < circuit->z_checks ? QS_X_ERRORS : QS_Z_ERRORS;
}

static inline uint32_t qs_reset_tick(const qs_circuit *circuit, uint32_t check) {
    return check < circuit->z_checks ? circuit->delay : 0;
}

static inline qs_gate_list qs_gates_in_rows(const qs_circuit *circuit, size_t first, size_t end) {
    return (qs_gate_list){.items = circuit->gates + circuit->start[first],
                          .count = circuit->start[end] - circuit->start[first]};
}

static inline qs_gate_list qs_gates_of_check(const qs_circuit *circuit, uint32_t check) {
    return qs_gates_in_rows(circuit, check, check + (size_t)1);
}

static inline size_t qs_row_of_qubit(const qs_circuit *circuit, uint32_t qubit, qs_pauli seen) {
    return circuit->checks + 2 * (size_t)qubit + (seen == QS_X_ERRORS);
}

/* Those with the checks that see one type of error. */
static inline qs_gate_list qs_gates_of_qubit(const qs_circuit *circuit, uint32_t qubit,
                                             qs_pauli seen) {
    size_t row = qs_row_of_qubit(circuit, qubit, seen);
    return qs_gates_in_rows(circuit, row, row + 1);
}

static inline qs_gate_list qs_all_gates_of_qubit(const qs_circuit *circuit, uint32_t qubit) {
    size_t row = qs_row_of_qubit(circuit, qubit, QS_Z_ERRORS);
    return qs_gates_in_rows(circuit, row, row + 2);
}

/* Whether any ancilla is reset or measured in a tick of one of `cycles` cycles. The tick may lie
 * past the period. */
static inline bool qs_is_slow_tick(const qs_circuit *circuit, uint64_t cycles, uint64_t cycle,
                                   uint32_t tick) {
    for (; tick >= circuit->period; cycle++)
        tick -= circuit->period;
    bool of_x = cycle < cycles && (tick == 0 || tick + 1 == circuit->period);
    bool of_z =
        (cycle < cycles && tick == circuit->delay) || (cycle > 0 && tick + 1 == circuit->delay);
    return (of_x && circuit->checks > circuit->z_checks) || (of_z && circuit->z_checks > 0);
}

/* Whether the checks that see a type of error have detectors in a layer. Those that are not kept
 * have none in the first layer or the last, where their outcomes have nothing to be compared to. */
static inline bool qs_has_detectors(const qs_circuit *circuit, uint64_t cycles, qs_pauli pauli,
                                    uint64_t layer) {
    return pauli == circuit->experiment.kept ? layer <= cycles : layer > 0 && layer < cycles;
}

#endif
