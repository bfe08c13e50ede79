#include "model/circuit/circuit.h"

#include "code/stored_matrix.h"

#include <inttypes.h>

qseam_status qs_check_cycles(uint64_t cycles, qseam_error *error) {
    if (cycles >= 1 && cycles <= QS_MOST_CIRCUIT_CYCLES)
        return QSEAM_OK;
    return QS_BAD_INPUT(error, "cycles is %" PRIu64 "; a circuit takes at least 1 and at most %d",
                        cycles, QS_MOST_CIRCUIT_CYCLES);
}

static const qs_gates *gates_seeing(const qs_schedule *schedule, qs_pauli pauli) {
    return pauli == QS_X_ERRORS ? &schedule->z : &schedule->x;
}

/* Sets `start`, and the most gates in a row. */
static void count_gates(const qs_schedule *schedule, qs_circuit *circuit) {
    uint32_t *count = circuit->start + 1, check = 0;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const qs_sparse *checks = &gates_seeing(schedule, pauli)->checks;
        uint32_t *most = &circuit->most_of_qubit[pauli];
        for (uint32_t row = 0; row < checks->rows; row++)
            count[check++] = qs_sparse_weight(checks, row);
        for (uint32_t entry = 0; entry < qs_sparse_entries(checks); entry++)
            *most = (uint32_t)qs_max(
                *most, ++count[qs_row_of_qubit(circuit, checks->column[entry], pauli)]);
        circuit->most_of_check =
            (uint32_t)qs_max(circuit->most_of_check, qs_sparse_max_weight(checks));
    }
    for (size_t row = 0; row < circuit->checks + 2 * (size_t)circuit->qubits; row++)
        count[row] += circuit->start[row];
}

/* Tick by tick, so that every row comes out in order. `placed` counts each row's gates so far. */
static void place_gates(const qs_schedule *schedule, qs_pauli pauli, uint8_t *placed,
                        qs_circuit *circuit) {
    const qs_gates *gates = gates_seeing(schedule, pauli);
    uint32_t first_check = pauli == QS_X_ERRORS ? 0 : circuit->z_checks;
    for (uint32_t step = 0; step < schedule->layers; step++) {
        for (uint32_t i = 0; i < gates->checks.rows; i++) {
            uint32_t qubit = gates->qubit_of[(size_t)i * schedule->layers + step];
            if (qubit == QS_NONE)
                continue;
            uint32_t check = first_check + i;
            size_t row = qs_row_of_qubit(circuit, qubit, pauli);
            uint16_t tick = (uint16_t)(qs_reset_tick(circuit, check) + 1 + step);
            uint16_t of_check = placed[check]++, of_qubit = placed[row]++;
            circuit->gates[circuit->start[check] + of_check] =
                (qs_gate){.partner = qubit, .tick = tick, .turn = of_qubit};
            circuit->gates[circuit->start[row] + of_qubit] =
                (qs_gate){.partner = check, .tick = tick, .turn = of_check};
        }
    }
}

static qseam_status list_gates(qs_arena *arena, qs_circuit *circuit, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_schedule schedule;
    QS_TRY(qs_schedule_init(&scratch, circuit->code, circuit->experiment.style.order, &schedule,
                            error));
    circuit->period = schedule.layers + 2;
    circuit->delay = schedule.delay;
    size_t rows = circuit->checks + 2 * (size_t)circuit->qubits;
    circuit->start = QS_NEW(arena, uint32_t, rows + 1);
    QS_TRY(qs_arena_status(arena, error));
    count_gates(&schedule, circuit);
    uint64_t most = qs_max(circuit->most_of_check, qs_max(circuit->most_of_qubit[QS_X_ERRORS],
                                                          circuit->most_of_qubit[QS_Z_ERRORS]));
    if (most > QS_MOST_GATES)
        return QS_BAD_INPUT(error,
                            "a check of this code has %" PRIu64 " qubits, or a qubit that many "
                            "checks of one type; circuit noise takes at most %d, so export the "
                            "circuit and decode its error model from Stim",
                            most, QS_MOST_GATES);
    circuit->gates = QS_NEW(arena, qs_gate, circuit->start[rows]);
    uint8_t *placed = QS_NEW(&scratch, uint8_t, rows);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_arena_status(&scratch, error));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        place_gates(&schedule, pauli, placed, circuit);
    return QSEAM_OK;
}

qseam_status qs_circuit_init(qs_arena *arena, const qs_code *code,
                             const qs_memory_experiment *experiment, qs_circuit *circuit,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    QS_TRY(qs_check_circuit_noise(&experiment->style, experiment->p, error));
    /* The schedule refuses a code whose counts would not fit. */
    *circuit = (qs_circuit){.code = code,
                            .experiment = *experiment,
                            .qubits = (uint32_t)code->qubits,
                            .checks = (uint32_t)(code->z_checks + code->x_checks),
                            .z_checks = (uint32_t)code->z_checks,
                            .most_of_check = 1,
                            .most_of_qubit = {1, 1}};
    QS_TRY(list_gates(arena, circuit, error));
    qs_flat_matrix logicals;
    QS_TRY(qs_flat_matrix_init(&scratch, code, experiment->kept, true, &logicals, error));
    return qs_store_columns(arena, &logicals, &circuit->logicals_of, error);
}
