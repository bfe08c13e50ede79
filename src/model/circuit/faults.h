/* The faults of a circuit, by arithmetic on its gates.
 *
 * In a cycle each qubit meets all its X checks and then all its Z checks, and a CX carries an error
 * only one way. So an X error or a Z error, wherever it strikes, does just what one of these does:
 *
 *   - An error on a qubit after `turn` of its gates with the checks that see it. The checks that
 *     are still to come notice it in this layer, and the others in the next.
 *   - A wrong outcome, which lights its check in this layer and the next.
 *   - A hook: an error on an ancilla after `turn` of its gates, which the rest copy to their
 *     qubits. The whole check does nothing, so that is the same as errors on the first `turn`
 *     qubits, and only the turns from 2 to two less than the weight make new faults.
 *
 * Those are the pure faults. A gate or a wait can cause one of each type at once, and that pair is
 * a mixed fault. A layer's numbers run through
 *
 *     X errors on qubits | Z errors on qubits | each check's outcome and hooks | mixed faults
 *
 * A gate can cause nine mixed faults, and has nine numbers for them. One that several gates can
 * cause takes the least of its numbers, and the others are gaps. */
#ifndef QS_MODEL_CIRCUIT_FAULTS_H
#define QS_MODEL_CIRCUIT_FAULTS_H

#include "model/circuit/circuit.h"

#define QS_NO_FAULT UINT64_MAX

/* The chances of independent X, Y and Z errors, of which the first two are always equal. */
typedef struct qs_pauli_chances {
    double x_or_y, z;
} qs_pauli_chances;

typedef struct qs_circuit_faults {
    const qs_circuit *circuit;
    qs_index first_on_qubits[QS_PAULIS], first_on_checks, first_mixed, a_layer;

    /* Stim's channels as independent errors that have the same effect. */
    double gate;                   /* each of the 15 */
    qs_pauli_chances *idle, *wait; /* of as many ticks in a row as the index says */
} qs_circuit_faults;

/* Local. The circuit must outlive the result. */
qseam_status qs_circuit_faults_init(qs_arena *arena, const qs_circuit *circuit,
                                    qs_circuit_faults *faults, qseam_error *error);

/* The faults of a circuit with a given number of cycles. */
typedef struct qs_faults_in_time {
    const qs_circuit_faults *faults;
    uint64_t cycles;
} qs_faults_in_time;

typedef struct qs_pure_fault {
    enum { QS_QUBIT_ERROR, QS_WRONG_OUTCOME, QS_HOOK } kind;
    qs_pauli pauli;
    uint32_t site; /* the qubit or the check */
    uint32_t turn; /* 0 for a wrong outcome */
    uint64_t layer;
} qs_pure_fault;

static inline qs_index qs_first_fault_of_qubit(const qs_circuit_faults *faults, qs_pauli pauli,
                                               uint32_t qubit) {
    return faults->first_on_qubits[pauli] + (qs_index)qubit * faults->circuit->most_of_qubit[pauli];
}

static inline qs_index qs_first_fault_of_check(const qs_circuit_faults *faults, uint32_t check) {
    return faults->first_on_checks + (qs_index)check * faults->circuit->most_of_check;
}

static inline qs_index qs_number_of_fault(const qs_circuit_faults *faults, qs_pure_fault fault) {
    return fault.layer * faults->a_layer + fault.turn +
           (fault.kind == QS_QUBIT_ERROR ? qs_first_fault_of_qubit(faults, fault.pauli, fault.site)
                                         : qs_first_fault_of_check(faults, fault.site));
}

/* The pure faults that a number stands for, and how many: 1, or 2 if it is mixed, or 0 for a gap.
 * Some gaps among the mixed faults give 2 as well; their chance is 0. */
uint32_t qs_halves_of(qs_faults_in_time all, qs_index number, qs_pure_fault halves[2]);

/* The fault that an error at a location comes to, or QS_NO_FAULT. Here `turn` is any number of
 * gates that have passed, `layer` is the cycle, and a hook stands for any error that an ancilla
 * spreads. */
qs_index qs_fault_of_strike(qs_faults_in_time all, qs_pure_fault strike);

/* One way for a pure fault to happen: alone, or as half of a mixed fault. */
typedef struct qs_way {
    qs_index partner, mixed; /* QS_NO_FAULT if it is alone */
    double chance;
} qs_way;

enum { QS_MOST_WAYS = 8 * QS_MOST_GATES };

/* The first way is always the one alone, and any may have the chance 0. */
typedef struct qs_ways {
    uint32_t count;
    qs_way items[QS_MOST_WAYS];
} qs_ways;

void qs_list_ways(qs_faults_in_time all, qs_pure_fault fault, qs_ways *ways);

/* The chance that a pure fault happens in an odd number of its ways. */
double qs_whole_chance(qs_faults_in_time all, qs_pure_fault fault);

/* The qubits that are left with errors. A hook gives the shorter of its two lists. */
uint32_t qs_qubits_struck(const qs_circuit *circuit, qs_pure_fault fault,
                          uint32_t qubits[QS_MOST_GATES / 2]);

/* Whether it is a hook that does what two ordinary edges do. The standard order leaves those on
 * opposite qubits (code/schedule/halves.h), so it shortens no logical. */
bool qs_is_plain_hook(const qs_circuit *circuit, qs_pure_fault fault);

/* Flips the fault's detectors in an ascending list of `count`, and returns its new length. */
uint32_t qs_flip_detectors(qs_faults_in_time all, qs_pure_fault fault, qs_index *ascending,
                           uint32_t count);

/* No call of that adds more, even for a moment. */
static inline uint32_t qs_most_detectors(const qs_circuit *circuit, qs_pauli pauli) {
    return (uint32_t)qs_max(2,
                            qs_max(1, circuit->most_of_check / 2) * circuit->most_of_qubit[pauli]);
}

#endif
