#include "tests/support/models.h"

#include "base/thread_team.h"
#include "model/code_model.h"

#include <stdio.h>

enum { OBSERVABLES = 3, MOST_TARGETS = 12 };

/* Most faults are edges, and a few have more detectors than the engine keeps room for at first. */
static uint32_t random_degree(qs_random *random) {
    static const uint32_t degrees[] = {0, 1, 1, 2, 2, 2, 2, 2, 2, 2, 3, 3, 3, 4, 5, MOST_TARGETS};
    return degrees[qs_random_below(random, QS_COUNT(degrees))];
}

qs_subject random_stored_subject(qs_arena *arena, qs_random *random, uint32_t faults,
                                 uint32_t detectors) {
    uint32_t *start = QS_NEW(arena, uint32_t, faults + 1);
    uint32_t *targets = QS_NEW(arena, uint32_t, (size_t)faults * MOST_TARGETS);
    uint32_t *observable_start = QS_NEW(arena, uint32_t, faults + 1);
    uint32_t *observables = QS_NEW(arena, uint32_t, faults);
    double *chances = QS_NEW(arena, double, faults);
    for (uint32_t fault = 0; fault < faults; fault++) {
        bool is_parallel = fault > 0 && qs_random_below(random, 8) == 0;
        uint32_t degree = is_parallel ? start[fault] - start[fault - 1] : random_degree(random);
        start[fault + 1] = start[fault] + degree;
        for (uint32_t at = start[fault]; at < start[fault + 1]; at++)
            targets[at] = is_parallel ? targets[at - degree] : qs_random_below(random, detectors);
        observables[observable_start[fault]] = qs_random_below(random, OBSERVABLES);
        observable_start[fault + 1] = observable_start[fault] + qs_random_below(random, 2);
        chances[fault] = 0.01 + 0.29 * qs_random_unit(random);
    }
    qs_error_lists errors = {faults,
                             chances,
                             {detectors, start, targets},
                             {OBSERVABLES, observable_start, observables},
                             .stay_apart = true};
    qs_stored_model *stored = QS_NEW(arena, qs_stored_model, 1);
    assert_ok(qs_stored_model_init(arena, &errors, stored, &test_error));
    return (qs_subject){.stored = stored};
}

qs_subject random_code_subject(qs_arena *arena, qs_random *random, uint32_t most_L) {
    const char *const scaffolds[] = {"toric:2", "surface:2", "surface:3", "steane", "shor"};
    const char *scaffold = scaffolds[qs_random_below(random, QS_COUNT(scaffolds))];
    if (qs_random_below(random, 5) == 0) {
        uint32_t spacing = 1 + qs_random_below(random, (most_L + 1) / 2);
        return (qs_subject){
            .code = layer_code_from_spec(arena, spacing > 1 ? "surface:2" : "steane", spacing)};
    }
    return (qs_subject){
        .code = code_from_spec(arena, scaffold, 1 + 2 * qs_random_below(random, (most_L + 1) / 2))};
}

qs_layers random_layers(qs_random *random, uint32_t most) {
    uint32_t count = 1 + qs_random_below(random, most);
    return (qs_layers){count, qs_random_below(random, 2)};
}

static void deal(qs_arena *arena, qs_random *random, qs_parts *parts) {
    const qs_code *code = parts->subject.code;
    size_t pieces = qs_bytes_for(qs_subject_detectors(parts->subject, QS_X_ERRORS));
    if (code) {
        uint32_t bands = 1 + qs_random_below(random, (uint32_t)qs_max(code->spacing + 1, code->m));
        assert_ok(
            qs_split_init(arena, code, parts->on_each_rank, bands, &parts->split, &test_error));
        pieces = parts->split.pieces;
    } else {
        parts->byte_owner = QS_NEW(arena, uint32_t, pieces);
    }
    uint32_t *owners = code ? parts->split.owner : parts->byte_owner;
    for (size_t piece = 0; piece < pieces; piece++)
        owners[piece] = qs_random_below(random, parts->on_each_rank);
}

divided_subject *divide_at_random(qs_arena *arena, qs_random *random, qs_subject subject,
                                  uint32_t count) {
    divided_subject *divided = QS_NEW(arena, divided_subject, 1);
    *divided = (divided_subject){qs_team_of_one(), .count = count,
                                 .arenas = QS_NEW(arena, qs_arena *, count)};
    assert_ok(qs_parts_start(arena, subject, &divided->rank, count, &divided->parts, &test_error));
    deal(arena, random, &divided->parts);
    assert_ok(qs_parts_finish(arena, &divided->parts, &test_error));
    assert_ok(qs_thread_teams_new(arena, &divided->rank, count, &divided->teams, &test_error));
    for (qs_pauli pauli = 0; pauli < (subject.code ? QS_PAULIS : 1); pauli++) {
        divided->models[pauli] = QS_NEW(arena, qs_model, count);
        for (uint32_t part = 0; part < count; part++)
            assert_ok(qs_model_of_part(arena, &divided->parts, pauli, part,
                                       &divided->models[pauli][part], &test_error));
    }
    for (uint32_t part = 0; part < count; part++)
        divided->arenas[part] = qs_arena_child(arena);
    return divided;
}

void run_on_parts(divided_subject *divided, qs_thread_work *work, void *context) {
    assert_ok(qs_run_on_threads(&divided->rank, divided->count, work, context, &test_error));
}

qs_index fault_of_qubit(const qs_incidence *incidence, qs_index qubit) {
    for (uint32_t number = 0; number < incidence->grids; number++) {
        qs_grid grid = incidence->code->geometry->grid(incidence, number);
        qs_index cells = (qs_index)grid.width * grid.height, within = qubit - grid.first_qubit;
        if (within < 2 * cells)
            return grid.first_qubit +
                   (2 * (within % cells / grid.width) + within / cells) * grid.width +
                   within % grid.width;
    }
    return qubit;
}

static void add_copies(qs_entries *entries, qs_layers layers, qs_index fault, qs_index detector) {
    for (uint32_t layer = 0; layer < layers.count; layer++)
        qs_entries_add(entries, (uint32_t)fault * layers.count + layer,
                       (uint32_t)detector * layers.count + layer);
}

qs_sparse plain_faults(qs_arena *arena, const qs_parts *parts, qs_pauli pauli, qs_layers layers) {
    const qs_stored_model *stored = parts->subject.stored;
    const qs_incidence *incidence = &parts->incidences[pauli];
    uint32_t faults = (uint32_t)qs_subject_faults(parts->subject) * layers.count;
    uint32_t detectors = (uint32_t)qs_subject_detectors(parts->subject, pauli) * layers.count;
    qs_entries entries = {.arena = arena};
    for (uint32_t fault = 0; stored && fault < stored->detectors.rows; fault++)
        QS_EACH_IN_ROW (entry, &stored->detectors, fault)
            add_copies(&entries, layers, fault, stored->detectors.column[entry]);
    qs_index *checks = QS_NEW(arena, qs_index, incidence->most_checks);
    for (qs_index qubit = 0; !stored && qubit < incidence->code->qubits; qubit++)
        for (uint32_t i = qs_checks_of(incidence, qubit, checks); i-- > 0;)
            add_copies(&entries, layers, fault_of_qubit(incidence, qubit), checks[i]);
    for (uint32_t detector = 0; detector < detectors; detector++) {
        bool has_next = (detector + 1) % layers.count != 0;
        if (has_next || layers.open_top)
            qs_entries_add(&entries, faults + detector, detector);
        if (has_next)
            qs_entries_add(&entries, faults + detector, detector + 1);
    }
    qs_sparse matrix;
    faults += qs_has_measurement_faults(layers) ? detectors : 0;
    assert_ok(qs_sparse_from_entries(arena, &entries, faults, detectors, &matrix, &test_error));
    return matrix;
}

uint32_t overall_layered_fault(const qs_model *model, qs_layers layers, uint32_t fault) {
    return (uint32_t)qs_overall_fault(model, fault / layers.count) * layers.count +
           fault % layers.count;
}

uint8_t *lit_by(qs_arena *arena, const qs_sparse *faults, const uint8_t *flips) {
    uint8_t *lit = qs_rows_new(arena, 1, faults->columns).data;
    QS_EACH_BIT (fault, flips, 0, faults->rows)
        QS_EACH_IN_ROW (entry, faults, fault)
            qs_bit_flip(lit, faults->column[entry]);
    return lit;
}

void print_faults_of_model(const qs_stored_model *model) {
    printf("%u %u %u\n", model->errors, model->detectors.columns, model->observables.columns);
    for (uint32_t fault = 0; fault < model->detectors.rows; fault++) {
        printf("%u %.17g", model->error_of[fault], model->probability[fault]);
        QS_EACH_IN_ROW (entry, &model->detectors, fault)
            printf(" D%u", model->detectors.column[entry]);
        QS_EACH_IN_ROW (entry, &model->observables, fault)
            printf(" L%u", model->observables.column[entry]);
        putchar('\n');
    }
}
