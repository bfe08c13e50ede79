/* The gates of one type of check on one half of the qubits are the edges of a bipartite graph, and
 * giving them layers is colouring those edges. By Koenig's theorem that takes only as many colours
 * as the largest degree. */
#include "code/schedule/schedule.h"

#include "code/schedule/halves.h"
#include "code/schedule/orders.h"
#include "code/stored_matrix.h"

#include <string.h>

enum { EARLY, LATE, HALVES };

/* For each half, the most gates that one check or qubit has there. */
static qseam_status find_degrees(const qs_sparse *checks, const bool *is_late,
                                 uint32_t most[HALVES], qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t *of_qubit = QS_NEW(&scratch, uint32_t, checks->columns);
    QS_TRY(qs_arena_status(&scratch, error));
    most[EARLY] = most[LATE] = 0;
    for (uint32_t check = 0; check < checks->rows; check++) {
        uint32_t of_check[HALVES] = {0};
        QS_EACH_IN_ROW (entry, checks, check) {
            uint32_t qubit = checks->column[entry], half = is_late[qubit];
            most[half] = (uint32_t)qs_max(most[half], qs_max(++of_check[half], ++of_qubit[qubit]));
        }
    }
    return QSEAM_OK;
}

/* The gates placed so far, as each end sees them: its partner in each layer, or QS_NONE. */
typedef struct timetable {
    size_t layers;
    uint32_t *qubit_of, *check_of;
} timetable;

static uint32_t free_layer(const uint32_t *partners, uint32_t first) {
    while (partners[first] != QS_NONE)
        first++;
    return first;
}

/* Exchanges two layers along the path of gates that leaves the qubit in the layer `busy` and
 * alternates between the two. The qubit must be free in the layer `spare`. */
static void exchange_layers(const timetable *t, uint32_t qubit, uint32_t busy, uint32_t spare) {
    bool at_qubit = true;
    for (uint32_t node = qubit; node != QS_NONE; at_qubit = !at_qubit) {
        uint32_t *partners = (at_qubit ? t->check_of : t->qubit_of) + node * t->layers;
        uint32_t in_busy = partners[busy], in_spare = partners[spare];
        partners[busy] = in_spare;
        partners[spare] = in_busy;
        node = at_qubit ? in_busy : in_spare;
    }
}

/* Takes the check's first free layer from `first` on, and makes the qubit free there. The path of
 * the exchange enters checks through that layer, so it cannot reach this one. */
static void place_gate(const timetable *t, uint32_t check, uint32_t qubit, uint32_t first) {
    uint32_t *of_check = t->qubit_of + check * t->layers;
    uint32_t *of_qubit = t->check_of + qubit * t->layers;
    uint32_t layer = free_layer(of_check, first);
    if (of_qubit[layer] != QS_NONE)
        exchange_layers(t, qubit, layer, free_layer(of_qubit, first));
    of_check[layer] = qubit;
    of_qubit[layer] = check;
}

static qseam_status place_gates(qs_arena *arena, const bool *is_late, size_t layers,
                                uint32_t first_late_layer, qs_gates *gates, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sparse *checks = &gates->checks;
    timetable t = {layers, QS_NEW(arena, uint32_t, checks->rows * layers),
                   QS_NEW(&scratch, uint32_t, checks->columns * layers)};
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_arena_status(&scratch, error));
    memset(t.qubit_of, 0xFF, checks->rows * layers * sizeof *t.qubit_of);
    memset(t.check_of, 0xFF, checks->columns * layers * sizeof *t.check_of);
    for (uint32_t check = 0; check < checks->rows; check++) {
        QS_EACH_IN_ROW (entry, checks, check) {
            uint32_t qubit = checks->column[entry];
            place_gate(&t, check, qubit, is_late[qubit] ? first_late_layer : 0);
        }
    }
    gates->qubit_of = t.qubit_of;
    return QSEAM_OK;
}

static qseam_status follow_order(qs_arena *arena, qs_gate_order order, const bool *is_late,
                                 qs_schedule *schedule, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_gates *const both[] = {&schedule->x, &schedule->z};
    qs_shifts shifts = qs_find_shifts(&schedule->x.checks, &schedule->z.checks);
    uint32_t *room = QS_NEW(&scratch, uint32_t, 2 * (size_t)schedule->x.checks.columns);
    qs_timed_gates timed[QS_COUNT(both)];
    for (unsigned is_z = 0; is_z < QS_COUNT(both); is_z++) {
        const qs_sparse *checks = &both[is_z]->checks;
        uint32_t *sequences = QS_NEW(&scratch, uint32_t, qs_sparse_entries(checks));
        timed[is_z] =
            (qs_timed_gates){.checks = checks,
                             .sequences = sequences,
                             .ticks = QS_NEW(&scratch, uint32_t, qs_sparse_entries(checks))};
        QS_TRY(qs_arena_status(&scratch, error));
        qs_draw_order(checks, shifts, is_late, is_z ? order.of_z : order.of_x, sequences);
    }
    qs_cycle_length length = qs_time_gates(timed[0], timed[1], room);
    schedule->layers = length.layers;
    schedule->delay = length.delay;
    for (unsigned is_z = 0; is_z < QS_COUNT(both); is_z++) {
        const qs_sparse *checks = timed[is_z].checks;
        size_t slots = (size_t)checks->rows * length.layers;
        uint32_t *qubit_of = both[is_z]->qubit_of = QS_NEW(arena, uint32_t, slots);
        QS_TRY(qs_arena_status(arena, error));
        memset(qubit_of, 0xFF, slots * sizeof *qubit_of);
        for (uint32_t check = 0; check < checks->rows; check++, qubit_of += length.layers)
            QS_EACH_IN_ROW (entry, checks, check)
                qubit_of[timed[is_z].ticks[entry] - 1 - is_z * length.delay] =
                    timed[is_z].sequences[entry];
    }
    return QSEAM_OK;
}

qseam_status qs_schedule_init(qs_arena *arena, const qs_code *code, qs_gate_order order,
                              qs_schedule *schedule, qseam_error *error) {
    QS_SCRATCH(scratch);
    QS_TRY(qs_store_rows(arena, code, QS_Z_ERRORS, false, &schedule->x.checks, error));
    QS_TRY(qs_store_rows(arena, code, QS_X_ERRORS, false, &schedule->z.checks, error));
    bool *is_late = QS_NEW(&scratch, bool, code->qubits);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_split_qubits(code, is_late, error));
    if (order.of_x)
        return follow_order(arena, order, is_late, schedule, error);
    uint32_t x[HALVES], z[HALVES];
    QS_TRY(find_degrees(&schedule->x.checks, is_late, x, error));
    QS_TRY(find_degrees(&schedule->z.checks, is_late, z, error));
    uint32_t middle = (uint32_t)qs_max(x[LATE], z[EARLY]);
    schedule->delay = (uint32_t)qs_max(1, qs_max(x[EARLY], z[LATE]));
    schedule->layers = schedule->delay + middle;
    QS_TRY(place_gates(arena, is_late, schedule->layers, schedule->delay, &schedule->x, error));
    return place_gates(arena, is_late, schedule->layers, middle, &schedule->z, error);
}
