#include "code/schedule/orders.h"

#include "base/random.h"

#include <string.h>

static uint32_t shifted(qs_shifts shifts, uint32_t index, uint32_t down, uint32_t right) {
    uint32_t within = index % (shifts.rows * shifts.columns);
    return index - within + (within / shifts.columns + down) % shifts.rows * shifts.columns +
           (within + right) % shifts.columns;
}

static bool has_entry(const qs_sparse *matrix, uint32_t row, uint32_t column) {
    QS_EACH_IN_ROW (entry, matrix, row)
        if (matrix->column[entry] == column)
            return true;
    return false;
}

static bool is_unchanged(const qs_sparse *checks, qs_shifts shifts) {
    for (uint32_t check = 0; check < checks->rows; check++)
        QS_EACH_IN_ROW (entry, checks, check)
            for (uint32_t down = 0; down < 2; down++)
                if (!has_entry(checks, shifted(shifts, check, down, !down),
                               shifted(shifts, checks->column[entry], down, !down)))
                    return false;
    return true;
}

qs_shifts qs_find_shifts(const qs_sparse *hx, const qs_sparse *hz) {
    for (uint32_t size = hx->columns; size > 1; size--) {
        if (hx->columns % size || hx->rows % size || hz->rows % size)
            continue;
        for (uint32_t rows = 1; rows < size; rows++) {
            qs_shifts shifts = {.rows = rows, .columns = size / rows};
            if (size % rows == 0 && is_unchanged(hx, shifts) && is_unchanged(hz, shifts))
                return shifts;
        }
    }
    return (qs_shifts){.rows = 1, .columns = 1};
}

static void put_early_first(const bool *is_late, uint32_t *sequence, uint32_t count) {
    for (uint32_t i = 0, early = 0; i < count; i++) {
        uint32_t qubit = sequence[i];
        if (!is_late[qubit]) {
            sequence[i] = sequence[early];
            sequence[early++] = qubit;
        }
    }
}

void qs_draw_order(const qs_sparse *checks, qs_shifts shifts, const bool *is_late, uint32_t number,
                   uint32_t *sequences) {
    qs_random random = qs_random_stream(0, QS_FOR_GATE_ORDER, number, 0);
    for (uint32_t check = 0; check < checks->rows; check++) {
        uint32_t within = check % (shifts.rows * shifts.columns);
        uint32_t count = qs_sparse_weight(checks, check), *own = sequences + checks->start[check];
        const uint32_t *first_of_block = sequences + checks->start[check - within];
        for (uint32_t turn = 0; turn < count; turn++)
            own[turn] = within ? shifted(shifts, first_of_block[turn], within / shifts.columns,
                                         within % shifts.columns)
                               : checks->column[checks->start[check] + turn];
        if (within == 0)
            qs_random_shuffle(&random, own, count);
        if (within == 0 && number % 2)
            put_early_first(is_late, own, count);
    }
}

/* What is known of each qubit. A tick of 0 is none. */
typedef struct qubit_times {
    uint32_t *first, *last;
} qubit_times;

/* Tick by tick from `tick` on, each check takes its next gate if the qubit is free. Returns the
 * first tick that has a gate, and sets the last. */
static uint32_t time_type(qs_timed_gates gates, qubit_times qubits, uint32_t tick,
                          uint32_t *last_tick) {
    const qs_sparse *checks = gates.checks;
    uint32_t left = qs_sparse_entries(checks), first_tick = 0;
    memset(gates.ticks, 0, left * sizeof *gates.ticks);
    for (; left > 0; tick++) {
        for (uint32_t check = 0; check < checks->rows; check++) {
            uint32_t entry = checks->start[check];
            while (entry < checks->start[check + 1] && gates.ticks[entry])
                entry++;
            if (entry == checks->start[check + 1] || qubits.last[gates.sequences[entry]] >= tick)
                continue;
            uint32_t qubit = gates.sequences[entry];
            gates.ticks[entry] = qubits.last[qubit] = *last_tick = tick;
            qubits.first[qubit] = qubits.first[qubit] ? qubits.first[qubit] : tick;
            first_tick = first_tick ? first_tick : tick;
            left--;
        }
    }
    return first_tick;
}

qs_cycle_length qs_time_gates(qs_timed_gates x, qs_timed_gates z, uint32_t *room) {
    uint32_t count = x.checks->columns, last_x = 0, last_z = 0;
    qubit_times qubits = {.first = room, .last = room + count};
    memset(room, 0, 2 * (size_t)count * sizeof *room);
    time_type(x, qubits, 1, &last_x);
    uint32_t delay = (uint32_t)qs_max(2, time_type(z, qubits, 2, &last_z)) - 1;
    uint32_t layers = (uint32_t)qs_max(qs_max(last_x, delay), qs_max(last_z, delay) - delay);
    /* A qubit's gates must end before those of its next cycle begin, layers + 2 ticks later. */
    for (uint32_t qubit = 0; qubit < count; qubit++)
        layers = (uint32_t)qs_max(layers + 1, qubits.last[qubit] - qubits.first[qubit]) - 1;
    return (qs_cycle_length){.layers = layers, .delay = delay};
}
