#include "formats/export/error_model.h"

#include "base/print.h"
#include "code/flat_matrix.h"
#include "model/code_graph.h"

#include <inttypes.h>

/* What one type of error flips, and where that starts in a layer and among the observables. */
typedef struct effects {
    qs_flat_matrix checks, logicals;
    qs_index first_detector, first_observable;
} effects;

typedef struct model {
    FILE *stream;
    qs_index qubits, detectors, observables; /* the detectors of one layer */
    effects types[QS_PAULIS];                /* those that the channel has, X errors first */
    unsigned type_count;
    bool has_y_errors;
    double flip_rate; /* of each of a qubit's errors */
} model;

/* Prints what the qubit's error flips, if anything, after the separator. Returns whether it did. */
static bool print_targets(FILE *stream, const effects *type, qs_index qubit,
                          const char *separator) {
    uint32_t checks = qs_flat_matrix_column(&type->checks, qubit);
    uint32_t logicals = qs_flat_matrix_column(&type->logicals, qubit);
    if (checks + logicals == 0)
        return false;
    qs_print_text(stream, separator);
    for (uint32_t i = 0; i < checks; i++)
        qs_print_number(stream, " D", type->first_detector + type->checks.ones[i]);
    for (uint32_t i = 0; i < logicals; i++)
        qs_print_number(stream, " L", type->first_observable + type->logicals.ones[i]);
    return true;
}

/* An error for each qubit that is the product of `count` types, which ^ keeps apart. */
static void print_qubit_errors(const model *m, const char *indent, const effects *types,
                               unsigned count) {
    char instruction[48];
    snprintf(instruction, sizeof instruction, "%serror(%.15g)", indent, m->flip_rate);
    for (qs_index qubit = 0; qubit < m->qubits && !ferror_unlocked(m->stream); qubit++) {
        bool begun = false;
        qs_print_text(m->stream, instruction);
        for (unsigned i = 0; i < count; i++)
            begun |= print_targets(m->stream, &types[i], qubit, begun ? " ^" : "");
        qs_print_text(m->stream, "\n");
    }
}

static void print_qubit_noise(const model *m, const char *indent) {
    for (unsigned i = 0; i < m->type_count; i++)
        print_qubit_errors(m, indent, &m->types[i], 1);
    if (m->has_y_errors)
        print_qubit_errors(m, indent, m->types, QS_PAULIS);
}

/* A wrong outcome flips its check's detectors in this layer and the next. */
static void print_noisy_layers(const model *m, uint64_t cycles, double q) {
    char instruction[48];
    snprintf(instruction, sizeof instruction, "    error(%.15g) D", q);
    fprintf(m->stream, "repeat %" PRIu64 " {\n", cycles);
    print_qubit_noise(m, "    ");
    for (qs_index check = 0; check < m->detectors && !ferror_unlocked(m->stream); check++) {
        qs_print_number(m->stream, instruction, check);
        qs_print_number(m->stream, " D", m->detectors + check);
        qs_print_text(m->stream, "\n");
    }
    fprintf(m->stream, "    shift_detectors %" PRIu64 "\n}\n", m->detectors);
}

static qseam_status add_type(qs_arena *arena, const qs_code *code, qs_pauli pauli, model *m,
                             qseam_error *error) {
    effects *type = &m->types[m->type_count++];
    QS_TRY(qs_flat_matrix_init(arena, code, pauli, false, &type->checks, error));
    QS_TRY(qs_flat_matrix_init(arena, code, pauli, true, &type->logicals, error));
    type->first_detector = m->detectors;
    type->first_observable = m->observables;
    m->detectors += type->checks.rows;
    m->observables += type->logicals.rows;
    return QSEAM_OK;
}

qseam_status qs_print_error_model(const qs_code *code, qs_layered_noise noise, FILE *stream,
                                  qseam_error *error) {
    QS_SCRATCH(scratch);
    model m = {stream, code->qubits, .has_y_errors = noise.channel == QS_NOISE_DEPOLARIZING};
    if (m.has_y_errors && noise.p > 0.75)
        return QS_BAD_INPUT(error,
                            "p is %.15g; the independent errors of a model can express "
                            "depolarizing noise only up to 0.75",
                            noise.p);
    m.flip_rate = m.has_y_errors ? qs_independent_rate(noise.p) : noise.p;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (qs_channel_has(noise.channel, pauli))
            QS_TRY(add_type(&scratch, code, pauli, &m, error));
    if (noise.cycles > 0)
        print_noisy_layers(&m, noise.cycles, noise.q);
    print_qubit_noise(&m, "");
    /* Stim takes the number of detectors from the highest one named. The last check may have no
     * qubit, so its detector is named here. */
    if (m.detectors > 0)
        fprintf(stream, "detector D%" PRIu64 "\n", m.detectors - 1);
    if (m.observables > 0)
        fprintf(stream, "logical_observable L%" PRIu64 "\n", m.observables - 1);
    return QSEAM_OK;
}
