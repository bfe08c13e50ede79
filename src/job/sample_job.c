#include "job/sample_job.h"

#include "job/station.h"
#include "staged/measure.h"
#include "store/replacing.h"
#include "store/shots_file.h"

#include <inttypes.h>

/* One type of error. */
typedef struct source {
    qs_station station;
    qs_region_bits region_bits;
    qs_shots shots;
} source;

typedef struct sampling {
    const qs_noise *noise;
    qs_crew crew;
    qs_blueprint blueprint;
    qs_data_file data;
    source sources[QS_PAULIS];
} sampling;

static qseam_status prepare(qs_arena *arena, sampling *run, qs_pauli pauli, qseam_error *error) {
    source *s = &run->sources[pauli];
    const bool *holds = run->blueprint.holds[pauli];
    const qs_subdomain *subdomain = &s->station.subdomain;
    size_t shots = run->crew.max_shots;
    QS_TRY(qs_station_init(arena, run->blueprint.code, pauli, run->crew.group, &s->station, error));
    s->shots.syndromes = qs_slice_rows(arena, &subdomain->syndrome, shots);
    s->shots.observables = qs_rows_new(arena, shots, subdomain->sector->logicals->rows);
    if (holds[QS_FLIPS])
        s->shots.flips = qs_slice_rows(arena, &subdomain->qubits, shots);
    if (holds[QS_ERASURES])
        s->shots.erasures = qs_slice_rows(arena, &subdomain->qubits, shots);
    return qs_region_bits_init(arena, subdomain, shots, &s->region_bits, error);
}

static qseam_status sample_type(sampling *run, qs_pauli pauli, uint64_t first, size_t count,
                                qseam_error *error) {
    source *s = &run->sources[pauli];
    const qs_subdomain *subdomain = &s->station.subdomain;
    const qs_table *tables = run->data.tables[pauli];
    qs_team *group = run->crew.group;
    s->shots.count = count;
    qs_sample(&s->region_bits, run->noise, first, &s->shots);
    const qs_window windows[] = {
        [QS_SYNDROMES] = {group, &subdomain->syndrome, first, count, s->shots.syndromes},
        [QS_OBSERVABLES] = {group, NULL, first, count, s->shots.observables},
        [QS_FLIPS] = {group, &subdomain->qubits, first, count, s->shots.flips},
        [QS_ERASURES] = {group, &subdomain->qubits, first, count, s->shots.erasures}};
    for (qs_content content = 0; content < QS_COUNT(windows); content++)
        if (tables[content].path)
            QS_TRY(qs_table_write(&tables[content], windows[content], error));
    return QSEAM_OK;
}

static qseam_status sample_batch(void *context, uint64_t first, size_t count, qseam_error *error) {
    sampling *run = context;
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (qs_channel_has(run->noise->channel, pauli))
            QS_TRY(sample_type(run, pauli, first, count, error));
    return QSEAM_OK;
}

qseam_status qs_sample_job(const qs_code *code, const qs_noise *noise, uint64_t shots,
                           const char *path, const qseam_job *job, qs_team *world,
                           qseam_error *error) {
    QS_SCRATCH(arena);
    sampling run = {noise,
                    .blueprint = {QS_SHOTS_FORMAT, code, shots, .annotate = qs_noise_write, noise}};
    bool erases = noise->erasure > 0;
    qs_workload load = {code, shots, .check_rows = 1, .qubit_rows = (unsigned)job->flips + erases};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        bool *holds = run.blueprint.holds[pauli], has = qs_channel_has(noise->channel, pauli);
        load.types[pauli] = holds[QS_SYNDROMES] = holds[QS_OBSERVABLES] = has;
        holds[QS_FLIPS] = has && job->flips;
    }
    run.blueprint.holds[load.types[QS_X_ERRORS] ? QS_X_ERRORS : QS_Z_ERRORS][QS_ERASURES] = erases;

    QS_TRY(qs_team_agree(world,
                         world->rank == 0 ? qs_may_replace(path, QS_SHOTS_FORMAT, job->force, error)
                                          : QSEAM_OK,
                         error));
    QS_TRY(qs_crew_form(&arena, world, job, &load, &run.crew, error));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        if (load.types[pauli])
            QS_TRY(qs_team_agree(world, prepare(&arena, &run, pauli, error), error));
    QS_TRY(qs_data_file_start(&arena, world, path, &run.blueprint, QS_FILE_NEW, &run.data, error));
    uint64_t done = 0;
    QS_TRY(qs_crew_run(&run.crew, &(qs_work){&run, sample_batch, NULL}, &done, shots, error));
    if (done < shots)
        return QS_FAILED(error,
                         "stopped after %" PRIu64 " of %" PRIu64 " shots; %s was not written", done,
                         shots, path);
    return qs_data_file_finish(&run.data, error);
}
