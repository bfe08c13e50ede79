/* The circuit of a memory experiment on a code: one cycle's gates, as each qubit and each ancilla
 * meets them. docs/circuits.md states the circuit in full.
 *
 * Ticks count from the reset of the X ancillas in a cycle. These have their gates from tick 1 on,
 * and are measured in tick `period` - 1. The Z ancillas do the same `delay` ticks later, so their
 * cycle ends inside the next one. The data is reset with the first X ancillas, and measured with
 * the last Z ancillas.
 *
 * Checks are numbered as the detectors of a layer are: the Z checks, which see X errors, and then
 * the X checks.
 *
 * The standard order of gates repeats inside the squares. So for a large subdivided code only the
 * gates of a small one are kept, and the rest come from those by arithmetic (code/fold.h). */
#ifndef QS_MODEL_CIRCUIT_CIRCUIT_H
#define QS_MODEL_CIRCUIT_CIRCUIT_H

#include "code/fold.h"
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

/* That of the first site with some like, and what each step from there adds to its partner. */
typedef struct qs_folded_gate {
    qs_gate gate;
    uint16_t for_down, for_right;
} qs_folded_gate;

/* A site's gates, in the order of their ticks. qs_gate_at reads them. */
typedef struct qs_gate_list {
    const qs_folded_gate *items;
    uint32_t count, down, right;
} qs_gate_list;

typedef struct qs_circuit {
    const qs_code *code;
    qs_memory_experiment experiment;
    uint32_t qubits, checks, z_checks;
    uint32_t period, delay;
    uint32_t most_of_check, most_of_qubit[QS_PAULIS]; /* gates, and at least 1 */

    /* The rest are by the sites' likes, which are the sites themselves unless the code is folded.
     */
    qs_fold folds[QS_ROLES];
    uint32_t folded_qubits, folded_checks, folded_z_checks;
    /* A row for each check, and then two for each qubit: with X checks, and with Z checks. */
    uint32_t *start;
    qs_folded_gate *gates;
    qs_sparse logicals_of; /* for each qubit: the kept logicals that its error flips */
} qs_circuit;

/* Local. Whether a circuit of this code is expected to keep only the gates of a small one. */
bool qs_may_fold(const qs_code *code, qs_gate_order order);

/* Local. */
qseam_status qs_check_cycles(uint64_t cycles, qseam_error *error);

/* Local. The code must outlive the circuit, which takes about 120 bytes for each qubit that it
 * keeps. */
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

static inline qs_folded qs_fold_qubit(const qs_circuit *circuit, uint32_t qubit) {
    return qs_fold_site(&circuit->folds[QS_QUBITS], qubit);
}

static inline qs_folded qs_fold_check(const qs_circuit *circuit, uint32_t check) {
    if (check < circuit->z_checks)
        return qs_fold_site(&circuit->folds[QS_Z_CHECKS], check);
    qs_folded folded = qs_fold_site(&circuit->folds[QS_X_CHECKS], check - circuit->z_checks);
    folded.like += circuit->folded_z_checks;
    return folded;
}

/* Local. */
qs_unfolded qs_unfold_check(const qs_circuit *circuit, uint32_t like);

static inline qs_gate qs_gate_at(qs_gate_list gates, uint32_t turn) {
    qs_folded_gate kept = gates.items[turn];
    kept.gate.partner += gates.down * kept.for_down + gates.right * kept.for_right;
    return kept.gate;
}

static inline qs_gate_list qs_gates_in_rows(const qs_circuit *circuit, qs_folded site, size_t first,
                                            size_t end) {
    return (qs_gate_list){.items = circuit->gates + circuit->start[first],
                          .count = circuit->start[end] - circuit->start[first],
                          .down = site.down,
                          .right = site.right};
}

static inline qs_gate_list qs_gates_of_check(const qs_circuit *circuit, uint32_t check) {
    qs_folded site = qs_fold_check(circuit, check);
    return qs_gates_in_rows(circuit, site, site.like, site.like + (size_t)1);
}

static inline size_t qs_row_of_qubit(const qs_circuit *circuit, uint32_t like, qs_pauli seen) {
    return circuit->folded_checks + 2 * (size_t)like + (seen == QS_X_ERRORS);
}

/* Those with the checks that see one type of error. */
static inline qs_gate_list qs_gates_of_qubit(const qs_circuit *circuit, uint32_t qubit,
                                             qs_pauli seen) {
    qs_folded site = qs_fold_qubit(circuit, qubit);
    size_t row = qs_row_of_qubit(circuit, site.like, seen);
    return qs_gates_in_rows(circuit, site, row, row + 1);
}

static inline qs_gate_list qs_all_gates_of_qubit(const qs_circuit *circuit, uint32_t qubit) {
    qs_folded site = qs_fold_qubit(circuit, qubit);
    size_t row = qs_row_of_qubit(circuit, site.like, QS_Z_ERRORS);
    return qs_gates_in_rows(circuit, site, row, row + 2);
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
