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
 * ends with that cycle's detectors. */
#include "formats/export/circuit.h"

#include "code/schedule/schedule.h"
#include "code/site.h"
#include "code/stored_matrix.h"
#include "formats/print.h"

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
    FILE *stream;
    const char *indent;
    char p[32]; /* as Stim's argument, with its brackets */
    qs_schedule schedule;
    qs_sparse logicals;
    group data, x, z;
    const group *kept; /* the checks that see the errors which flip the logicals */
    uint32_t qubits;
    bool *busy; /* each qubit, in the present tick */
} printer;

static void begin_line(const printer *out, const char *name, bool takes_p) {
    fprintf(out->stream, "%s%s%s", out->indent, name, takes_p ? out->p : "");
}

static void print_on_group(const printer *out, const char *name, bool takes_p, const group *g) {
    if (g->count == 0)
        return;
    begin_line(out, name, takes_p);
    for (uint32_t qubit = g->first; qubit < g->first + g->count; qubit++) {
        qs_print_number(out->stream, " ", qubit);
        out->busy[qubit] = true;
    }
    qs_print_text(out->stream, "\n");
}

static void print_reset(const printer *out, const group *g) {
    print_on_group(out, g->in_x_basis ? "RX" : "R", false, g);
    print_on_group(out, g->in_x_basis ? "Z_ERROR" : "X_ERROR", true, g);
}

static void print_measurement(const printer *out, const group *g) {
    print_on_group(out, g->in_x_basis ? "MX" : "M", true, g);
}

/* An X ancilla is the control of its gates, and a Z ancilla the target. */
static void print_on_pairs(const printer *out, const char *name, bool takes_p, const group *g,
                           uint32_t layer) {
    bool begun = false;
    for (uint32_t check = 0; check < g->count; check++) {
        uint32_t qubit = g->gates->qubit_of[(size_t)check * out->schedule.layers + layer];
        uint32_t ancilla = g->first + check;
        if (qubit == QS_NONE)
            continue;
        if (!begun)
            begin_line(out, name, takes_p);
        begun = out->busy[qubit] = out->busy[ancilla] = true;
        qs_print_number(out->stream, " ", g->in_x_basis ? ancilla : qubit);
        qs_print_number(out->stream, " ", g->in_x_basis ? qubit : ancilla);
    }
    qs_print_text(out->stream, begun ? "\n" : "");
}

static void print_step(const printer *out, const group *ancillas, uint32_t step) {
    if (step == 0) {
        print_reset(out, ancillas);
    } else if (step <= out->schedule.layers) {
        print_on_pairs(out, "CX", false, ancillas, step - 1);
        print_on_pairs(out, "DEPOLARIZE2", true, ancillas, step - 1);
    } else {
        print_measurement(out, ancillas);
    }
}

/* Depolarizes the qubits that waited. */
static void end_tick(const printer *out) {
    bool begun = false;
    for (uint32_t qubit = 0; qubit < out->qubits; qubit++) {
        if (out->busy[qubit])
            continue;
        if (!begun)
            begin_line(out, "DEPOLARIZE1", true);
        begun = true;
        qs_print_number(out->stream, " ", qubit);
    }
    fprintf(out->stream, "%s%sTICK\n", begun ? "\n" : "", out->indent);
    memset(out->busy, 0, out->qubits * sizeof *out->busy);
}

/* Leaves the bracket open. */
static void begin_at_site(const printer *out, const char *name, const group *g, uint32_t member) {
    qs_site site = qs_site_of(out->code, g->role, member);
    fprintf(out->stream, "%s%s(%u, %u, %u", out->indent, name, site.i, site.j, site.cell);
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

static void print_opening(const printer *out) {
    print_coordinates(out, &out->data);
    print_coordinates(out, &out->x);
    print_coordinates(out, &out->z);
    print_reset(out, &out->data);
    for (uint32_t step = 0; step < out->schedule.delay; step++) {
        print_step(out, &out->x, step);
        end_tick(out);
    }
}

static void print_block(const printer *out, bool is_first, bool is_last) {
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

static qseam_status validate(const qs_code *code, qs_memory_experiment experiment,
                             qseam_error *error) {
    qs_index checks = code->x_checks + code->z_checks;
    if (experiment.cycles < 1 || experiment.cycles > QS_MOST_CIRCUIT_CYCLES)
        return QS_BAD_INPUT(error,
                            "cycles is %" PRIu64 "; a circuit takes at least 1 and at most %d",
                            experiment.cycles, QS_MOST_CIRCUIT_CYCLES);
    if (!(experiment.p >= 0 && experiment.p <= 0.75))
        return QS_BAD_INPUT(error, "p is %.15g; a circuit's depolarizing noise takes 0 to 0.75",
                            experiment.p);
    if (code->qubits + 2 * checks > STIM_LIMIT)
        return QS_BAD_INPUT(error,
                            "the code has %" PRIu64 " qubits and %" PRIu64 " checks; Stim can "
                            "address a circuit only if qubits + 2 checks is at most %d",
                            code->qubits, checks, STIM_LIMIT);
    return QSEAM_OK;
}

qseam_status qs_print_circuit(const qs_code *code, qs_memory_experiment experiment, FILE *stream,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    QS_TRY(validate(code, experiment, error));
    uint32_t n = (uint32_t)code->qubits, mx = (uint32_t)code->x_checks,
             mz = (uint32_t)code->z_checks;
    printer out = {.code = code, .stream = stream, .indent = "", .qubits = n + mx + mz};
    out.data = (group){QS_QUBITS, 0, n, experiment.pauli == QS_Z_ERRORS, NULL};
    out.x = (group){QS_X_CHECKS, n, mx, true, &out.schedule.x};
    out.z = (group){QS_Z_CHECKS, n + mx, mz, false, &out.schedule.z};
    out.kept = out.data.in_x_basis ? &out.x : &out.z;
    out.busy = QS_NEW(&scratch, bool, out.qubits);
    snprintf(out.p, sizeof out.p, "(%.15g)", experiment.p);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_schedule_init(&scratch, code, &out.schedule, error));
    QS_TRY(qs_store_rows(&scratch, code, experiment.pauli, true, &out.logicals, error));

    print_opening(&out);
    if (experiment.cycles > 1)
        print_block(&out, true, false);
    if (experiment.cycles > 2) {
        fprintf(stream, "REPEAT %" PRIu64 " {\n", experiment.cycles - 2);
        out.indent = "    ";
        print_block(&out, false, false);
        out.indent = "";
        qs_print_text(stream, "}\n");
    }
    print_block(&out, experiment.cycles == 1, true);
    print_closing(&out);
    return QSEAM_OK;
}
