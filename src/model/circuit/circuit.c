#include "model/circuit/circuit.h"

#include "code/geometry.h"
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
    for (size_t row = 0; row < circuit->folded_checks + 2 * (size_t)circuit->folded_qubits; row++)
        count[row] += circuit->start[row];
}

/* Tick by tick, so that every row comes out in order. `placed` counts each row's gates so far. */
static void place_gates(const qs_schedule *schedule, qs_pauli pauli, uint8_t *placed,
                        qs_circuit *circuit) {
    const qs_gates *gates = gates_seeing(schedule, pauli);
    uint32_t first_check = pauli == QS_X_ERRORS ? 0 : circuit->folded_z_checks;
    for (uint32_t step = 0; step < schedule->layers; step++) {
        for (uint32_t i = 0; i < gates->checks.rows; i++) {
            uint32_t qubit = gates->qubit_of[(size_t)i * schedule->layers + step];
            if (qubit == QS_NONE)
                continue;
            uint32_t check = first_check + i;
            size_t row = qs_row_of_qubit(circuit, qubit, pauli);
            uint16_t tick = (uint16_t)((pauli == QS_X_ERRORS ? schedule->delay : 0) + 1 + step);
            uint16_t of_check = placed[check]++, of_qubit = placed[row]++;
            circuit->gates[circuit->start[check] + of_check].gate =
                (qs_gate){.partner = qubit, .tick = tick, .turn = of_qubit};
            circuit->gates[circuit->start[row] + of_qubit].gate =
                (qs_gate){.partner = check, .tick = tick, .turn = of_check};
        }
    }
}

/* The schedule is that of the kept code. */
static qseam_status list_gates(qs_arena *arena, const qs_schedule *schedule, qs_circuit *circuit,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    circuit->folded_qubits = schedule->z.checks.columns;
    circuit->folded_z_checks = schedule->z.checks.rows;
    circuit->folded_checks = schedule->z.checks.rows + schedule->x.checks.rows;
    circuit->period = schedule->layers + 2;
    circuit->delay = schedule->delay;
    size_t rows = circuit->folded_checks + 2 * (size_t)circuit->folded_qubits;
    circuit->start = QS_NEW(arena, uint32_t, rows + 1);
    QS_TRY(qs_arena_status(arena, error));
    count_gates(schedule, circuit);
    uint64_t most = qs_max(circuit->most_of_check, qs_max(circuit->most_of_qubit[QS_X_ERRORS],
                                                          circuit->most_of_qubit[QS_Z_ERRORS]));
    if (most > QS_MOST_GATES)
        return QS_BAD_INPUT(error,
                            "a check of this code has %" PRIu64 " qubits, or a qubit that many "
                            "checks of one type; circuit noise takes at most %d, so export the "
                            "circuit and decode its error model from Stim",
                            most, QS_MOST_GATES);
    circuit->gates = QS_NEW(arena, qs_folded_gate, circuit->start[rows]);
    uint8_t *placed = QS_NEW(&scratch, uint8_t, rows);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_arena_status(&scratch, error));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        place_gates(schedule, pauli, placed, circuit);
    return QSEAM_OK;
}

/* ---- Folding */

bool qs_may_fold(const qs_code *code, qs_gate_order order) {
    return code->family == QS_SUBDIVIDED && code->m > QS_FOLDED_M + 1 && !order.of_x;
}

/* How many of the check's qubits come before its gate's in the numbering; QS_NONE if it waits. */
static uint32_t rank_in_layer(const qs_schedule *schedule, qs_pauli pauli, uint32_t check,
                              uint32_t layer) {
    const qs_gates *gates = gates_seeing(schedule, pauli);
    uint32_t qubit = gates->qubit_of[(size_t)check * schedule->layers + layer];
    QS_EACH_IN_ROW (entry, &gates->checks, check)
        if (gates->checks.column[entry] == qubit)
            return entry - gates->checks.start[check];
    return QS_NONE;
}

/* Whether all checks but those right at a border meet their qubits as the small code's middle does.
 */
static bool repeats(const qs_code *code, const qs_schedule *schedule, const qs_schedule *small) {
    bool is_same = schedule->layers == small->layers && schedule->delay == small->delay;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        qs_fold fold = qs_fold_of(code, qs_role_for(pauli), 1);
        for (uint32_t check = 0; is_same && check < gates_seeing(schedule, pauli)->checks.rows;
             check++)
            for (uint32_t layer = 0; layer < small->layers; layer++)
                is_same &= rank_in_layer(schedule, pauli, check, layer) ==
                           rank_in_layer(small, pauli, qs_fold_site(&fold, check).like, layer);
    }
    return is_same;
}

/* Points *kept at the small code if its schedule repeats, in itself and in the next larger code.
 * Otherwise the whole code is kept. */
static qseam_status choose_kept_code(qs_arena *arena, const qs_code *code, qs_gate_order order,
                                     const qs_code **kept, qs_schedule *schedule,
                                     qseam_error *error) {
    qs_code *small = QS_NEW(arena, qs_code, 2);
    qs_schedule schedules[2];
    bool folds = qs_may_fold(code, order);
    QS_TRY(qs_arena_status(arena, error));
    for (unsigned i = 0; i < QS_COUNT(schedules) && folds; i++) {
        QS_TRY(qs_code_init(arena, &code->scaffold, 2 * (QS_FOLDED_M + i) + 1, &small[i], error));
        QS_TRY(qs_schedule_init(arena, &small[i], order, &schedules[i], error));
        folds = repeats(&small[i], &schedules[i], &schedules[0]);
    }
    *kept = folds ? small : code;
    if (!folds)
        return qs_schedule_init(arena, code, order, schedule, error);
    *schedule = schedules[0];
    return QSEAM_OK;
}

qs_unfolded qs_unfold_check(const qs_circuit *circuit, uint32_t like) {
    if (like < circuit->folded_z_checks)
        return qs_unfold_site(&circuit->folds[QS_Z_CHECKS], like);
    qs_unfolded sites =
        qs_unfold_site(&circuit->folds[QS_X_CHECKS], like - circuit->folded_z_checks);
    return (qs_unfolded){.first = sites.first + circuit->z_checks,
                         .below = sites.below + circuit->z_checks,
                         .beside = sites.beside + circuit->z_checks};
}

/* A check's qubits, or a qubit's checks of the incidence's type, ascending. */
static void list_partners(const qs_circuit *circuit, const qs_incidence *incidence, bool of_check,
                          uint32_t site, qs_index *partners) {
    qs_index first_check = incidence->pauli == QS_X_ERRORS ? 0 : circuit->z_checks;
    qs_edge edges[QS_MOST_GATES];
    uint32_t count = of_check ? qs_qubits_of(incidence, site - first_check, edges)
                              : qs_checks_of(incidence, site, partners);
    for (uint32_t i = 0; i < count; i++) {
        qs_index partner = of_check ? edges[i].fault : partners[i] + first_check;
        uint32_t at = i;
        for (; at > 0 && partners[at - 1] > partner; at--)
            partners[at] = partners[at - 1];
        partners[at] = partner;
    }
}

/* Gives a row the large code's partners in place of the small one's, which come in the same order.
 */
static void unfold_row(const qs_circuit *circuit, const qs_incidence *incidence, size_t row,
                       qs_unfolded sites) {
    qs_folded_gate *gates = circuit->gates + circuit->start[row];
    uint32_t count = circuit->start[row + 1] - circuit->start[row], ranks[QS_MOST_GATES] = {0};
    qs_index first[QS_MOST_GATES] = {0}, below[QS_MOST_GATES] = {0}, beside[QS_MOST_GATES] = {0};
    list_partners(circuit, incidence, row < circuit->folded_checks, sites.first, first);
    list_partners(circuit, incidence, row < circuit->folded_checks, sites.below, below);
    list_partners(circuit, incidence, row < circuit->folded_checks, sites.beside, beside);
    for (uint32_t i = 0; i < count; i++)
        for (uint32_t other = 0; other < count; other++)
            ranks[i] += gates[other].gate.partner < gates[i].gate.partner;
    for (uint32_t i = 0; i < count; i++) {
        gates[i].gate.partner = (uint32_t)first[ranks[i]];
        gates[i].for_down = (uint16_t)(below[ranks[i]] - first[ranks[i]]);
        gates[i].for_right = (uint16_t)(beside[ranks[i]] - first[ranks[i]]);
    }
}

static qseam_status unfold_gates(qs_circuit *circuit, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_incidence incidences[QS_PAULIS];
    for (qs_role role = 0; role < QS_ROLES; role++)
        circuit->folds[role] = qs_fold_of(circuit->code, role, QS_FOLDED_MIDDLE);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        QS_TRY(qs_incidence_init(&scratch, circuit->code, pauli, &incidences[pauli], error));
        for (uint32_t like = 0; like < circuit->folded_qubits; like++)
            unfold_row(circuit, &incidences[pauli], qs_row_of_qubit(circuit, like, pauli),
                       qs_unfold_site(&circuit->folds[QS_QUBITS], like));
    }
    for (uint32_t like = 0; like < circuit->folded_checks; like++)
        unfold_row(circuit, &incidences[like >= circuit->folded_z_checks], like,
                   qs_unfold_check(circuit, like));
    return QSEAM_OK;
}

qseam_status qs_circuit_init(qs_arena *arena, const qs_code *code,
                             const qs_memory_experiment *experiment, qs_circuit *circuit,
                             qseam_error *error) {
    QS_SCRATCH(scratch);
    QS_TRY(qs_check_circuit_noise(&experiment->style, experiment->p, error));
    if (qs_max(code->qubits, code->z_checks + code->x_checks) >= UINT32_MAX)
        return QS_BAD_INPUT(error,
                            "the code has %" PRIu64 " qubits and %" PRIu64 " checks; circuit noise "
                            "takes under 2^32 of each",
                            code->qubits, code->z_checks + code->x_checks);
    *circuit = (qs_circuit){.code = code,
                            .experiment = *experiment,
                            .qubits = (uint32_t)code->qubits,
                            .checks = (uint32_t)(code->z_checks + code->x_checks),
                            .z_checks = (uint32_t)code->z_checks,
                            .most_of_check = 1,
                            .most_of_qubit = {1, 1},
                            .folds = {qs_no_fold(), qs_no_fold(), qs_no_fold()}};
    const qs_code *kept = NULL;
    qs_schedule schedule;
    qs_flat_matrix logicals;
    QS_TRY(choose_kept_code(&scratch, code, experiment->style.order, &kept, &schedule, error));
    QS_TRY(list_gates(arena, &schedule, circuit, error));
    if (kept != code)
        QS_TRY(unfold_gates(circuit, error));
    QS_TRY(qs_flat_matrix_init(&scratch, kept, experiment->kept, true, &logicals, error));
    return qs_store_columns(arena, &logicals, &circuit->logicals_of, error);
}
