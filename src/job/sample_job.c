#include "job/sample_job.h"

#include "job/rounds.h"
#include "noise/shots.h"
#include "partition/split.h"
#include "store/noise_record.h"
#include "store/replacing.h"

#include <inttypes.h>

typedef struct sampling {
    qs_groups groups;
    qs_parts parts;
    qs_blueprint blueprint;
    qs_data_file data;
    qs_shot_source *sources[QS_PAULIS];
    qs_shots shots[QS_PAULIS];
} sampling;

static qseam_status prepare(qs_arena *arena, sampling *run, const qs_noise *noise,
                            qseam_error *error) {
    const qs_batch_form *form = &run->groups.form;
    QS_TRY(qs_choose_parts(arena, run->blueprint.subject, run->groups.own, 1, &run->parts, error));
    QS_EACH_TYPE (pauli, form) {
        run->shots[pauli] = qs_shots_new(arena, &run->parts, form, pauli);
        QS_TRY(qs_shot_source_new(arena, &run->parts, noise, form, pauli, &run->sources[pauli],
                                  error));
    }
    return QSEAM_OK;
}

static qseam_status sample_type(sampling *run, qs_pauli pauli, qs_range range,
                                qs_layer_range layers, qseam_error *error) {
    qs_shots *shots = &run->shots[pauli];
    const qs_table *tables = run->data.tables[pauli];
    const qs_slice *detectors = &run->parts.detectors[pauli], *qubits = &run->parts.faults;
    qs_team *group = run->groups.own;
    shots->count = range.count;
    QS_TRY(qs_sample(run->sources[pauli], range.first, layers, shots, error));
    const qs_excerpt excerpts[] = {
        [QS_SYNDROMES] = {group, detectors, range.first, range.count, shots->syndromes},
        [QS_DETECTORS] = {group, detectors, range.first, range.count, shots->syndromes},
        [QS_OBSERVABLES] = {group, NULL, range.first, range.count, shots->observables},
        [QS_FLIPS] = {group, qubits, range.first, range.count, shots->flips},
        [QS_ERASURES] = {group, qubits, range.first, range.count, shots->erasures}};
    for (qs_content content = 0; content < QS_COUNT(excerpts); content++) {
        if (tables[content].layers)
            QS_TRY(qs_table_write_layers(&tables[content], excerpts[content],
                                         (qs_range){layers.first, layers.count}, error));
        else if (tables[content].path && layers.is_last)
            QS_TRY(qs_table_write(&tables[content], excerpts[content], error));
    }
    return QSEAM_OK;
}

static qseam_status sample_batch(void *context, qs_range shots, qs_layer_range layers,
                                 qseam_error *error) {
    sampling *run = context;
    QS_EACH_TYPE (pauli, &run->groups.form)
        QS_TRY(sample_type(run, pauli, shots, layers, error));
    return QSEAM_OK;
}

qseam_status qs_sample_job(const qs_code *code, const qs_noise *noise, uint64_t shots,
                           const char *path, const qseam_job *job, qs_team *world,
                           qseam_error *error) {
    QS_SCRATCH(arena);
    qs_workload load = {{.code = code}, shots, qs_form_of_noise(noise), .measures = true};
    load.form.corrections = job->flips;
    load.form.erasures[!qs_first_type(&load.form)] = false; /* both types have the same */
    sampling run = {.blueprint = qs_blueprint_of_shots(load.subject, &load.form, shots)};
    run.blueprint.annotate = qs_noise_write;
    run.blueprint.context = noise;

    QS_TRY(qs_team_agree(world,
                         world->rank == 0 ? qs_may_replace(path, QS_SHOTS_FORMAT, job->force, error)
                                          : QSEAM_OK,
                         error));
    QS_TRY(qs_groups_form(&arena, world, job, &load, &run.groups, error));
    QS_TRY(qs_team_agree(world, prepare(&arena, &run, noise, error), error));
    QS_TRY(qs_data_file_start(&arena, world, path, &run.blueprint, QS_FILE_NEW, &run.data, error));
    uint64_t done = 0;
    QS_TRY(
        qs_run_rounds(&run.groups, &(qs_work){&run, .batch = sample_batch}, &done, shots, error));
    if (done < shots)
        return QS_FAILED(error,
                         "stopped after %" PRIu64 " of %" PRIu64 " shots; %s was not written", done,
                         shots, path);
    return qs_data_file_finish(&run.data, error);
}
