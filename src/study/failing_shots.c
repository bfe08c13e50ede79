#include "study/failing_shots.h"

#include "store/arrays.h"
#include "store/noise_record.h"
#include "study/splitting/judge.h"

typedef struct annotation {
    const qs_point *point;
    qs_sparse faults;
} annotation;

static qseam_status annotate(const qs_h5 *file, const void *context, qseam_error *error) {
    const annotation *a = context;
    QS_TRY(qs_noise_write(file, a->point->subject, &a->point->noise, error));
    return qs_sparse_write(file, QS_FAULTS_GROUP, &a->faults, error);
}

static void add_faults(const qs_events *events, const qs_list *hits, uint32_t shot,
                       qs_entries *entries) {
    qs_index faults[QS_PAULIS];
    for (size_t i = 0; i < hits->count; i++)
        for (uint32_t j = qs_faults_of_event(events, hits->items[i], faults); j-- > 0;)
            qs_entries_add(entries, shot, (uint32_t)faults[j]);
}

static qseam_status list_faults(qs_arena *arena, const qs_events *events, const qs_list *errors,
                                uint32_t count, qs_sparse *faults, qseam_error *error) {
    qs_entries entries = {.arena = arena};
    for (uint32_t shot = 0; shot < count; shot++) {
        add_faults(events, &events->usual, shot, &entries);
        add_faults(events, &errors[shot], shot, &entries);
    }
    return qs_sparse_from_entries(arena, &entries, count,
                                  (uint32_t)(events->graph->layers * events->graph->faults_a_layer),
                                  faults, error);
}

static qseam_status write_shot(const qs_data_file *data, uint64_t number,
                               const qs_shots shots[QS_PAULIS], qseam_error *error) {
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const qs_rows rows[QS_CONTENTS] = {[QS_SYNDROMES] = shots[pauli].syndromes,
                                           [QS_DETECTORS] = shots[pauli].syndromes,
                                           [QS_OBSERVABLES] = shots[pauli].observables,
                                           [QS_FLIPS] = shots[pauli].flips,
                                           [QS_ERASURES] = shots[pauli].erasures};
        for (qs_content content = 0; content < QS_CONTENTS; content++) {
            qs_excerpt excerpt = {
                .team = data->team, .first = number, .count = 1, .rows = rows[content]};
            if (data->tables[pauli][content].path)
                QS_TRY(qs_table_write(&data->tables[pauli][content], excerpt, error));
        }
    }
    return QSEAM_OK;
}

qseam_status qs_save_failing_shots(const qs_point *point, const qs_events *events,
                                   const qs_list *errors, size_t count, const char *path,
                                   qseam_error *error) {
    qs_team alone = qs_team_of_one();
    QS_SCRATCH(scratch);
    qs_batch_form form = point->form;
    form.corrections = true;
    annotation notes = {.point = point};
    QS_TRY(list_faults(&scratch, events, errors, (uint32_t)count, &notes.faults, error));
    qs_blueprint blueprint = qs_blueprint_of_shots(point->subject, &form, count);
    blueprint.annotate = annotate;
    blueprint.context = &notes;
    blueprint.other_bytes = sizeof(uint64_t) * (double)(count + qs_sparse_entries(&notes.faults));

    qs_shots shots[QS_PAULIS] = {0};
    qs_index faults = qs_subject_faults(point->subject);
    QS_EACH_TYPE (pauli, &form)
        shots[pauli] = (qs_shots){
            .count = 1,
            .syndromes =
                qs_rows_new(&scratch, form.layers, qs_subject_detectors(point->subject, pauli)),
            .observables = qs_rows_new(&scratch, 1, qs_subject_observables(point->subject)),
            .flips = qs_rows_new(&scratch, 1, faults),
            .erasures =
                form.erasures[pauli] ? qs_rows_new(&scratch, form.layers, faults) : (qs_rows){0}};
    QS_TRY(qs_arena_status(&scratch, error));
    qs_data_file data;
    QS_TRY(qs_data_file_start(&scratch, &alone, path, &blueprint, QS_FILE_NEW, &data, error));
    for (size_t shot = 0; shot < count; shot++) {
        qs_shots_of_errors(events, &errors[shot], &form, qs_all_layers(form.layers), shots);
        QS_TRY(write_shot(&data, shot, shots, error));
    }
    return qs_data_file_finish(&data, error);
}
