/* What a pure fault of model/circuit/faults.h does to the qubits and the detectors. */
#include "model/circuit/faults.h"

#include <string.h>

uint32_t qs_qubits_struck(const qs_circuit *circuit, qs_pure_fault fault,
                          uint32_t qubits[QS_MOST_GATES / 2]) {
    if (fault.kind != QS_HOOK) {
        qubits[0] = fault.site;
        return fault.kind == QS_QUBIT_ERROR;
    }
    qs_gate_list gates = qs_gates_of_check(circuit, fault.site);
    bool takes_first = 2 * fault.turn < gates.count;
    uint32_t count = takes_first ? fault.turn : gates.count - fault.turn;
    for (uint32_t i = 0; i < count; i++)
        qubits[i] = qs_gate_at(gates, takes_first ? i : fault.turn + i).partner;
    return count;
}

static uint32_t flip_in_list(qs_index *ascending, uint32_t count, qs_index item) {
    uint32_t at = count;
    while (at > 0 && ascending[at - 1] > item)
        at--;
    if (at > 0 && ascending[at - 1] == item) {
        memmove(ascending + at - 1, ascending + at, (count - at) * sizeof *ascending);
        return count - 1;
    }
    for (uint32_t i = count; i > at; i--)
        ascending[i] = ascending[i - 1];
    ascending[at] = item;
    return count + 1;
}

uint32_t qs_flip_detectors(qs_faults_in_time all, qs_pure_fault fault, qs_index *ascending,
                           uint32_t count) {
    const qs_circuit *circuit = all.faults->circuit;
    const bool exists[] = {qs_has_detectors(circuit, all.cycles, fault.pauli, fault.layer),
                           qs_has_detectors(circuit, all.cycles, fault.pauli, fault.layer + 1)};
    qs_index first = fault.layer * circuit->checks;
    for (qs_index later = 0; later < 2 && fault.kind == QS_WRONG_OUTCOME; later++)
        if (exists[later])
            count = flip_in_list(ascending, count, first + later * circuit->checks + fault.site);
    uint32_t qubits[QS_MOST_GATES / 2], struck = qs_qubits_struck(circuit, fault, qubits);
    for (uint32_t i = 0; i < struck; i++) {
        qs_gate_list gates = qs_gates_of_qubit(circuit, qubits[i], fault.pauli);
        for (uint32_t turn = 0; turn < gates.count; turn++) {
            qs_index later = fault.kind == QS_QUBIT_ERROR && turn < fault.turn;
            if (exists[later])
                count =
                    flip_in_list(ascending, count,
                                 first + later * circuit->checks + qs_gate_at(gates, turn).partner);
        }
    }
    return count;
}

bool qs_is_plain_hook(const qs_circuit *circuit, qs_pure_fault fault) {
    uint32_t qubits[QS_MOST_GATES / 2] = {0};
    if (circuit->experiment.style.order.of_x || fault.kind != QS_HOOK ||
        qs_gates_of_check(circuit, fault.site).count != 4)
        return false;
    qs_qubits_struck(circuit, fault, qubits);
    return qs_gates_of_qubit(circuit, qubits[0], fault.pauli).count <= 2 &&
           qs_gates_of_qubit(circuit, qubits[1], fault.pauli).count <= 2;
}
