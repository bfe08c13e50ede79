/* Each ancilla takes layers + 2 ticks a cycle: a reset, its gates and a measurement. These are its
 * steps. Z ancillas run `delay` ticks behind X ancillas, so cycles overlap. With 4 layers and a
 * delay of 2, and with e and l for gates on early and late qubits:
 *
 *     data          R     |             |           M |
 *     X ancillas    R e   | e l l M R e | e l l M     |
 *     Z ancillas          | R e e l l M | R e e l l M |
 *                 opening    a block     the last block
 *
 * A block of the text is one cycle of the Z ancillas. It holds the same cycle's X measurements, and
 * ends with that cycle's detectors.
 *
 * In CZ and H gates, a qubit is turned by H whenever its next operation needs that: a CX is a CZ on
 * a turned target, and the X basis is the Z basis of a turned qubit. These H gates take no time and
 * have no noise, so both texts have the same errors. */
#include "model/circuit/text.h"

#include "base/plain_locale.h"
#include "base/print.h"
#include "code/site.h"
#include "code/stored_matrix.h"

#include <inttypes.h>
#include <string.h>

/* Stim's qubit numbers, and its distances back into the measurement record, have 24 bits. */
enum { STIM_LIMIT = (1 << 24) - 1 };

/* The data qubits, or the ancillas of one type of check. */
typedef struct group {
    qs_role role;
    uint32_t first, count; /* among the circuit's qubits */
    bool in_x_basis;       /* of its resets and measurements */
    const qs_gates *gates; /* NULL for the data */
} group;

typedef struct printer {
    const qs_code *code;
    const qs_memory_experiment *experiment;
    bool in_cz;
    FILE *stream;
    const char *indent;
    qs_incidence incidence;
    qs_schedule schedule;
    qs_sparse logicals;
    group data, x, z;
    const group *kept; /* the checks that see the errors which flip the logicals */
    uint32_t qubits;

    bool *is_busy;   /* each qubit, in the present tick */
    bool is_slow;    /* that tick holds a reset or a measurement */
    bool *is_turned; /* each qubit: an H has exchanged its X and Z */

    /* The instruction that is being printed, which is left out if it gets no targets. */
    char instruction[128];
    bool has_targets;
} printer;

static void begin_line(printer *out, const char *name) {
    snprintf(out->instruction, sizeof out->instruction, "%s", name);
}

static double chance_at(const printer *out, qs_circuit_rate rate) {
    return out->experiment->style.rates[rate] * out->experiment->p;
}

static void begin_noisy_line(printer *out, const char *name, qs_circuit_rate rate) {
    snprintf(out->instruction, sizeof out->instruction, "%s(%.15g)", name, chance_at(out, rate));
}

static void add_target(printer *out, uint32_t qubit) {
    if (!out->has_targets)
        fprintf(out->stream, "%s%s", out->indent, out->instruction);
    out->has_targets = true;
    qs_print_number(out->stream, " ", qubit);
}

static void end_line(printer *out) {
    qs_print_text(out->stream, out->has_targets ? "\n" : "");
    out->has_targets = false;
}

static bool has_noise(const printer *out, qs_circuit_rate rate) {
    return out->experiment->style.rates[rate] > 0;
}

/* Adds the qubit to a line of H gates, unless it is as wanted already. */
static void turn(printer *out, uint32_t qubit, bool is_wanted) {
    if (out->in_cz && out->is_turned[qubit] != is_wanted) {
        out->is_turned[qubit] = is_wanted;
        add_target(out, qubit);
    }
}

static void end_line_with_group(printer *out, const group *g) {
    for (uint32_t qubit = g->first; qubit < g->first + g->count; qubit++) {
        add_target(out, qubit);
        out->is_busy[qubit] = out->is_slow = true;
    }
    end_line(out);
}

static void print_reset(printer *out, const group *g) {
    bool in_x = g->in_x_basis && !out->in_cz;
    begin_line(out, in_x ? "RX" : "R");
    end_line_with_group(out, g);
    begin_noisy_line(out, in_x ? "Z_ERROR" : "X_ERROR", QS_RESET);
    if (has_noise(out, QS_RESET))
        end_line_with_group(out, g);
    for (uint32_t qubit = g->first; qubit < g->first + g->count; qubit++)
        out->is_turned[qubit] = g->in_x_basis && out->in_cz;
}

static void print_measurement(printer *out, const group *g) {
    begin_line(out, "H");
    for (uint32_t qubit = g->first; qubit < g->first + g->count; qubit++)
        turn(out, qubit, g->in_x_basis);
    end_line(out);
    begin_noisy_line(out, g->in_x_basis && !out->in_cz ? "MX" : "M", QS_MEASURE);
    end_line_with_group(out, g);
}

/* An X ancilla is the control of its gates, and a Z ancilla the target. */
static void end_line_with_pairs(printer *out, const group *g, uint32_t layer, bool only_turns) {
    for (uint32_t check = 0; check < g->count; check++) {
        uint32_t qubit = g->gates->qubit_of[(size_t)check * out->schedule.layers + layer];
        uint32_t ancilla = g->first + check;
        if (qubit == QS_NONE)
            continue;
        const uint32_t ends[] = {g->in_x_basis ? ancilla : qubit, g->in_x_basis ? qubit : ancilla};
        for (unsigned is_target = 0; is_target < QS_COUNT(ends); is_target++) {
            out->is_busy[ends[is_target]] = true;
            if (only_turns)
                turn(out, ends[is_target], is_target);
            else
                add_target(out, ends[is_target]);
        }
    }
    end_line(out);
}

static void print_gates(printer *out, const group *ancillas, uint32_t layer) {
    begin_line(out, "H");
    end_line_with_pairs(out, ancillas, layer, true);
    begin_line(out, out->in_cz ? "CZ" : "CX");
    end_line_with_pairs(out, ancillas, layer, false);
    begin_noisy_line(out, "DEPOLARIZE2", QS_GATE);
    if (has_noise(out, QS_GATE))
        end_line_with_pairs(out, ancillas, layer, false);
}

static void print_step(printer *out, const group *ancillas, uint32_t step) {
    if (step == 0)
        print_reset(out, ancillas);
    else if (step <= out->schedule.layers)
        print_gates(out, ancillas, step - 1);
    else
        print_measurement(out, ancillas);
}

static void print_waiting(printer *out, qs_circuit_rate rate) {
    const qs_circuit_style *style = &out->experiment->style;
    qs_waiting_noise noise = qs_noise_of_waiting(style, rate, out->experiment->p);
    bool is_biased = style->bias != 0.5;
    for (unsigned turned = 0; turned <= is_biased && has_noise(out, rate); turned++) {
        if (is_biased)
            snprintf(out->instruction, sizeof out->instruction,
                     "PAULI_CHANNEL_1(%.15g, %.15g, %.15g)", turned ? noise.z : noise.x_or_y,
                     noise.x_or_y, turned ? noise.x_or_y : noise.z);
        else
            begin_noisy_line(out, "DEPOLARIZE1", rate);
        for (uint32_t qubit = 0; qubit < out->qubits; qubit++)
            if (!out->is_busy[qubit] && (!is_biased || out->is_turned[qubit] == turned))
                add_target(out, qubit);
        end_line(out);
    }
}

static void end_tick(printer *out) {
    print_waiting(out, QS_IDLE);
    if (out->is_slow)
        print_waiting(out, QS_WAIT);
    fprintf(out->stream, "%sTICK\n", out->indent);
    memset(out->is_busy, 0, out->qubits * sizeof *out->is_busy);
    out->is_slow = false;
}

/* Leaves the bracket open. */
static void begin_at_site(const printer *out, const char *name, const group *g, uint32_t member) {
    qs_location found;
    if (out->code->geometry->locate) {
        found = out->code->geometry->locate(&out->incidence, g->role, member);
    } else {
        qs_site site = qs_site_of(out->code, g->role, member);
        found = (qs_location){.at = {site.i, site.j, site.cell}};
    }
    fprintf(out->stream, "%s%s(%u, %u, %u", out->indent, name, found.at[0], found.at[1],
            found.at[2]);
}

static void print_coordinates(const printer *out, const group *g) {
    for (uint32_t member = 0; member < g->count && !ferror_unlocked(out->stream); member++) {
        begin_at_site(out, "QUBIT_COORDS", g, member);
        fprintf(out->stream, ") %u\n", g->first + member);
    }
}

static void print_record(const printer *out, uint32_t back) {
    qs_print_number(out->stream, " rec[-", back);
    qs_print_text(out->stream, "]");
}

/* How far back a check's latest outcome lies. A cycle records the X checks and then the Z checks,
 * which is the order of their ancillas, and the last cycle then records the data. */
static uint32_t outcome_back(const printer *out, const group *g, uint32_t check, bool is_last) {
    return out->qubits - (g->first + check) + (is_last ? out->data.count : 0);
}

/* In the first cycle only the kept checks have detectors. The data's reset makes their outcomes
 * certain, and leaves the other type's random. */
static void print_cycle_detectors(const printer *out, const group *g, bool is_first, bool is_last) {
    if (is_first && g != out->kept)
        return;
    for (uint32_t check = 0; check < g->count && !ferror_unlocked(out->stream); check++) {
        uint32_t back = outcome_back(out, g, check, is_last);
        begin_at_site(out, "DETECTOR", g, check);
        qs_print_text(out->stream, ", 0)");
        print_record(out, back);
        if (!is_first)
            print_record(out, back + out->x.count + out->z.count);
        qs_print_text(out->stream, "\n");
    }
}

static void print_opening(printer *out) {
    print_coordinates(out, &out->data);
    print_coordinates(out, &out->x);
    print_coordinates(out, &out->z);
    print_reset(out, &out->data);
    for (uint32_t step = 0; step < out->schedule.delay; step++) {
        print_step(out, &out->x, step);
        end_tick(out);
    }
}

static void print_block(printer *out, bool is_first, bool is_last) {
    uint32_t steps = out->schedule.layers + 2;
    for (uint32_t z_step = 0; z_step < steps && !ferror_unlocked(out->stream); z_step++) {
        uint32_t x_step = z_step + out->schedule.delay;
        if (x_step < steps || !is_last)
            print_step(out, &out->x, x_step % steps);
        print_step(out, &out->z, z_step);
        if (is_last && z_step + 1 == steps)
            print_measurement(out, &out->data);
        end_tick(out);
    }
    print_cycle_detectors(out, &out->z, is_first, is_last);
    print_cycle_detectors(out, &out->x, is_first, is_last);
    fprintf(out->stream, "%sSHIFT_COORDS(0, 0, 0, 1)\n", out->indent);
}

/* Ends the line with the measurements of the data qubits in a row. */
static void print_data_records(const printer *out, const qs_sparse *matrix, uint32_t row) {
    QS_EACH_IN_ROW (entry, matrix, row)
        print_record(out, out->data.count - matrix->column[entry]);
    qs_print_text(out->stream, "\n");
}

static void print_closing(const printer *out) {
    for (uint32_t check = 0; check < out->kept->count && !ferror_unlocked(out->stream); check++) {
        begin_at_site(out, "DETECTOR", out->kept, check);
        qs_print_text(out->stream, ", 0)");
        print_record(out, outcome_back(out, out->kept, check, true));
        print_data_records(out, &out->kept->gates->checks, check);
    }
    for (uint32_t logical = 0; logical < out->logicals.rows; logical++) {
        fprintf(out->stream, "OBSERVABLE_INCLUDE(%u)", logical);
        print_data_records(out, &out->logicals, logical);
    }
}

static qseam_status validate(const qs_code *code, const qs_memory_experiment *experiment,
                             uint64_t cycles, qseam_error *error) {
    qs_index checks = code->x_checks + code->z_checks;
    QS_TRY(qs_check_cycles(cycles, error));
    QS_TRY(qs_check_circuit_noise(&experiment->style, experiment->p, error));
    if (code->qubits + 2 * checks > STIM_LIMIT)
        return QS_BAD_INPUT(error,
                            "the code has %" PRIu64 " qubits and %" PRIu64 " checks; Stim can "
                            "address a circuit only if qubits + 2 checks is at most %d",
                            code->qubits, checks, STIM_LIMIT);
    return QSEAM_OK;
}

/* Every block ends with each qubit turned as its last gate there needed, so blocks can repeat. */
static void print_all(printer *out, uint64_t cycles) {
    print_opening(out);
    if (cycles > 1)
        print_block(out, true, false);
    if (cycles > 2) {
        fprintf(out->stream, "REPEAT %" PRIu64 " {\n", cycles - 2);
        out->indent = "    ";
        print_block(out, false, false);
        out->indent = "";
        qs_print_text(out->stream, "}\n");
    }
    print_block(out, cycles == 1, true);
    print_closing(out);
}

qseam_status qs_print_circuit(const qs_code *code, const qs_memory_experiment *experiment,
                              uint64_t cycles, FILE *stream, qseam_error *error) {
    QS_SCRATCH(scratch);
    QS_PLAIN_LOCALE(locale);
    QS_TRY(validate(code, experiment, cycles, error));
    uint32_t n = (uint32_t)code->qubits, mx = (uint32_t)code->x_checks,
             mz = (uint32_t)code->z_checks;
    printer out = {.code = code,
                   .experiment = experiment,
                   .in_cz = experiment->style.gates == QS_CZ_GATES,
                   .stream = stream,
                   .indent = "",
                   .qubits = n + mx + mz,
                   .is_busy = QS_NEW(&scratch, bool, n + mx + mz),
                   .is_turned = QS_NEW(&scratch, bool, n + mx + mz)};
    out.data =
        (group){.role = QS_QUBITS, .count = n, .in_x_basis = experiment->kept == QS_Z_ERRORS};
    out.x = (group){
        .role = QS_X_CHECKS, .first = n, .count = mx, .in_x_basis = true, .gates = &out.schedule.x};
    out.z = (group){.role = QS_Z_CHECKS, .first = n + mx, .count = mz, .gates = &out.schedule.z};
    out.kept = out.data.in_x_basis ? &out.x : &out.z;
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_incidence_init(&scratch, code, QS_X_ERRORS, &out.incidence, error));
    QS_TRY(qs_schedule_init(&scratch, code, experiment->style.order, &out.schedule, error));
    QS_TRY(qs_store_rows(&scratch, code, experiment->kept, true, &out.logicals, error));
    print_all(&out, cycles);
    return QSEAM_OK;
}
