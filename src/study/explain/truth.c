#include "study/explain/truth.h"

#include "noise/circuit_noise.h"
#include "noise/model_noise.h"
#include "store/arrays.h"
#include "store/noise_record.h"

#include <inttypes.h>

/* Sets *found if the file has this source, and then appends the faults. */
typedef qseam_status source_of_truth(qs_arena *arena, const qs_explained_shot *shot, bool *found,
                                     qs_word_list *faults, qseam_error *error);

static qseam_status read_faults(qs_arena *arena, const qs_explained_shot *shot, bool *found,
                                qs_word_list *faults, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_sparse all;
    if (shot->load.form.layers == 1 || !qs_h5_has(&shot->file.file, QS_FAULTS_GROUP "/indptr"))
        return QSEAM_OK;
    QS_TRY(
        qs_sparse_read(&scratch, &shot->file.file, QS_FAULTS_GROUP, QS_SPARSE_LIMIT, &all, error));
    *found = all.rows == shot->file.shots &&
             all.columns == shot->graph.layers * shot->graph.faults_a_layer;
    if (*found)
        QS_EACH_IN_ROW (entry, &all, shot->number)
            qs_word_list_add(arena, faults, all.column[entry]);
    return QSEAM_OK;
}

/* With cycles, flips are a sum that does not tell when. */
static qseam_status read_flips(qs_arena *arena, const qs_explained_shot *shot, bool *found,
                               qs_word_list *faults, qseam_error *error) {
    QS_SCRATCH(scratch);
    *found = shot->load.form.layers == 1;
    QS_EACH_TYPE (pauli, &shot->load.form) {
        qs_rows flips = {0};
        if (*found)
            QS_TRY(qs_read_flips(&scratch, &shot->file, shot->load.subject, pauli, shot->number,
                                 &flips, error));
        *found = flips.data;
        if (*found)
            qs_add_faults_of_row(arena, shot, pauli, flips.data, faults);
    }
    return QSEAM_OK;
}

/* ---- Drawing the noise again */

static qseam_status redraw_code(qs_arena *arena, const qs_explained_shot *shot,
                                const qs_noise *noise, qs_pauli pauli, qs_word_list *faults,
                                qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_graph *graph = &shot->graph;
    qs_index qubits = qs_subject_faults(shot->load.subject),
             checks = graph->detectors_of_type[pauli];
    qs_sampler *samplers = QS_NEW(&scratch, qs_sampler, 2);
    qs_rows rows = qs_rows_new(&scratch, 2, qs_max(qubits, checks));
    QS_TRY(qs_arena_status(&scratch, error));
    qs_sampler_init(&samplers[0], noise, pauli, qubits);
    qs_sampler_init_measurements(&samplers[1], noise, pauli, checks);
    for (qs_draw draw = {.shot = shot->number}; draw.layer < graph->layers; draw.layer++) {
        qs_rows_clear(rows, 2);
        qs_sampler_read(&samplers[0], draw, 0, qubits, (qs_bits_at){.row = qs_row(rows, 0)},
                        (qs_bits_at){0});
        if (draw.layer + 1 < graph->layers)
            qs_sampler_read(&samplers[1], draw, 0, checks, (qs_bits_at){.row = qs_row(rows, 1)},
                            (qs_bits_at){0});
        QS_EACH_BIT (qubit, qs_row(rows, 0), 0, qubits)
            qs_word_list_add(arena, faults, qs_qubit_fault(graph, draw.layer, pauli, qubit));
        QS_EACH_BIT (check, qs_row(rows, 1), 0, checks)
            qs_word_list_add(arena, faults, qs_outcome_fault(graph, draw.layer, pauli, check));
    }
    return QSEAM_OK;
}

static qseam_status redraw_model(qs_arena *arena, const qs_explained_shot *shot, uint64_t seed,
                                 qs_word_list *faults, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_subject subject = shot->load.subject;
    qs_model_sampler *sampler = NULL;
    qs_model_rows rows = {
        .detectors = qs_rows_new(&scratch, 1, qs_subject_detectors(subject, QS_X_ERRORS)).data,
        .observables = qs_rows_new(&scratch, 1, qs_subject_observables(subject)).data,
        .errors = qs_rows_new(&scratch, 1, qs_subject_faults(subject)).data};
    QS_TRY(qs_model_sampler_new(&scratch, subject, seed, &sampler, error));
    QS_TRY(qs_arena_status(&scratch, error));
    qs_sample_model(sampler, shot->number, 0, 1, rows);
    qs_add_faults_of_row(arena, shot, QS_X_ERRORS, rows.errors, faults);
    return QSEAM_OK;
}

static qseam_status redraw(qs_arena *arena, const qs_explained_shot *shot, bool *found,
                           qs_word_list *faults, qseam_error *error) {
    qs_subject subject = shot->load.subject;
    qs_noise noise = shot->noise;
    *found = qs_noise_read(&shot->file.file, &noise);
    if (!*found)
        return QSEAM_OK;
    if (subject.circuit)
        return qs_list_circuit_noise(arena, &shot->graph, noise.seed, shot->number, faults, error);
    if (!subject.code)
        return redraw_model(arena, shot, noise.seed, faults, error);
    QS_EACH_TYPE (pauli, &shot->load.form)
        QS_TRY(redraw_code(arena, shot, &noise, pauli, faults, error));
    return QSEAM_OK;
}

qseam_status qs_find_true_error(qs_arena *arena, qs_explained_shot *shot, qseam_error *error) {
    static source_of_truth *const sources[] = {read_faults, read_flips, redraw};
    bool found_any = false;
    for (size_t i = 0; i < QS_COUNT(sources) && !shot->knows_error; i++) {
        bool found = false;
        shot->truth.count = 0;
        QS_TRY(sources[i](arena, shot, &found, &shot->truth, error));
        QS_TRY(qs_arena_status(arena, error));
        if (found)
            QS_TRY(qs_check_faults(shot, &shot->truth,
                                   shot->knows_observables ? &shot->observed : NULL,
                                   &shot->knows_error, error));
        found_any |= found;
    }
    if (!shot->knows_error) {
        shot->truth.count = 0;
        if (found_any)
            qs_warn(&shot->file.warnings,
                    "%s: the flips or the seed do not give the detectors and observables of shot "
                    "%" PRIu64 ", so its true error is unknown",
                    shot->file.file.path, shot->number);
        return QSEAM_OK;
    }
    qs_effect effect;
    QS_TRY(qs_settle_faults(arena, &shot->chances, &shot->truth, error));
    QS_TRY(qs_effect_of_faults(arena, &shot->graph, shot->truth.items, shot->truth.count, &effect,
                               error));
    shot->observed = effect.observables;
    shot->knows_observables = true;
    shot->has_verdict = shot->outcome == QS_SOLVED && qs_has_failed(shot);
    return shot->has_verdict ? qs_reach_verdict(arena, &shot->chances, &shot->truth,
                                                &shot->correction, &shot->verdict, error)
                             : QSEAM_OK;
}
