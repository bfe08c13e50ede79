#include "job/inputs.h"

#include "base/choice.h"
#include "store/noise_record.h"

#include <inttypes.h>

#include "base/map.h"

/* A shot's tables. Their order is part of the digests that result files hold. */
enum { SYNDROMES, ERASURES, OBSERVABLES, TABLES };

qs_batch_form qs_form_of_shots(const qs_shots_file *file) {
    qs_batch_form form = {.layers = qs_max(1, file->layers), .layered = file->layers > 0};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        const qs_priors *priors = &file->priors[pauli];
        form.types[pauli] = file->syndromes[pauli].path;
        form.measurements[pauli] = file->measurements[pauli];
        form.erasures[pauli] = file->erasures[pauli].path;
        form.priors[pauli] = !priors->path     ? QS_NO_PRIORS
                             : priors->by_shot ? QS_PRIORS_BY_SHOT
                                               : QS_COMMON_PRIORS;
    }
    return form;
}

static qseam_status read_priors(const qs_inputs *inputs, qs_pauli pauli, qs_range shots,
                                qseam_error *error) {
    const qs_slice *faults = &inputs->decoder->parts[pauli]->faults;
    return qs_priors_read(&inputs->file->priors[pauli], shots, inputs->fault_ranges[pauli],
                          faults->reads.count, inputs->decoder->batches[pauli].priors.data,
                          8 * faults->bytes, error);
}

static qseam_status choose_decoder(qs_arena *arena, qs_subject subject, const qseam_job *job,
                                   qs_team *world, qs_decoder_options *options, qs_shots_file *file,
                                   qs_workload *load, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_batch_form *form = &load->form;
    *load = (qs_workload){.subject = subject,
                          .shots = file->shots,
                          .form = qs_form_of_shots(file),
                          .decoder = options,
                          .measures = job->verify};
    form->corrections = job->flips || job->verify;
    form->confidence = job->confidence;
    form->weights = job->weights;
    if (subject.code)
        QS_TRY(qs_assume_circuit_of_shots(file, options, error));
    QS_TRY(qs_choose_decoder(options, subject, form, error));
    qseam_status status = QSEAM_OK; /* the warnings come first, even if it is not */
    if (subject.code && qs_takes_option(QS_DECODER_BIT(options->kind), QS_OPTION(p)))
        status = qs_assume_noise_of_shots(file, options, error);
    if (status == QSEAM_OK)
        status = qs_add_circuit_of_options(arena, options, &load->subject, error);
    subject = load->subject;
    qs_warnings ignored = {.arena = &scratch};
    qs_warn_of_ignored(options, QS_DECODER_BIT(options->kind), qs_scope_of(subject, form->layers),
                       &ignored);
    qs_say_warnings(&(qs_groups){.job = job, .world = world}, &ignored, 0);
    QS_TRY(status);
    return qs_complete_options(options, subject, form, error);
}

qseam_status qs_open_shots_to_decode(qs_arena *arena, qs_subject subject, const char *path,
                                     const qseam_job *job, qs_team *world,
                                     qs_decoder_options *options, qs_shots_file *file,
                                     qs_workload *load, qseam_error *error) {
    qs_shots_query query = {.syndromes = {job->x_syndromes, job->z_syndromes},
                            .erasures = job->erasures,
                            .priors = qs_abilities_of(options)->priors};
    QS_TRY(qs_choose("layout", qs_layout_names, job->layout, &query.layout, error));
    QS_TRY(qs_shots_file_open(arena, world, subject, path, &query, file, error));
    return qs_team_agree(
        world, choose_decoder(arena, subject, job, world, options, file, load, error), error);
}

qseam_status qs_require_shot(const qs_shots_file *file, uint64_t shot, qseam_error *error) {
    if (shot < file->shots)
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        "--shot is %" PRIu64 ", but %s has %" PRIu64 " shots, numbered from 0",
                        shot, file->file.path, file->shots);
}

qseam_status qs_read_flips(qs_arena *arena, const qs_shots_file *file, qs_subject subject,
                           qs_pauli pauli, uint64_t shot, qs_rows *flips, qseam_error *error) {
    const char *path = qs_content_path_for(subject, QS_FLIPS, pauli);
    if (!qs_h5_has(&file->file, path))
        return QSEAM_OK;
    QS_SCRATCH(scratch);
    qs_team alone = qs_team_of_one();
    qs_table table;
    *flips = qs_rows_new(arena, 1, qs_subject_faults(subject));
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_table_open(&scratch, &file->file, path, qs_subject_faults(subject), QS_LAYOUT_AUTO,
                         &table, error));
    if (table.shots != file->shots)
        return QS_BAD_INPUT(error, "%s: %s has %" PRIu64 " shots; expected %" PRIu64,
                            file->file.path, path, table.shots, file->shots);
    return qs_table_read(
        &table, (qs_excerpt){.team = &alone, .first = shot, .count = 1, .rows = *flips}, error);
}

qseam_status qs_inputs_init(qs_arena *arena, const qs_shots_file *file, qs_decoder *decoder,
                            qs_inputs *inputs, qseam_error *error) {
    *inputs = (qs_inputs){file, .decoder = decoder};
    QS_EACH_TYPE (pauli, &decoder->form) {
        const qs_parts *parts = decoder->parts[pauli];
        const qs_spans *spans = &parts->faults.reads;
        inputs->truth[pauli] =
            qs_rows_new(arena, decoder->form.max_shots, qs_subject_observables(parts->subject));
        qs_range *ranges = inputs->fault_ranges[pauli] = QS_NEW(arena, qs_range, spans->count);
        QS_TRY(qs_arena_status(arena, error));
        for (size_t i = 0; i < spans->count; i++) {
            qs_index first = 8 * spans->spans[i].in_row;
            ranges[i] = (qs_range){
                first, qs_min(8 * spans->spans[i].bytes, parts->faults.row_bits - first)};
        }
        if (decoder->form.priors[pauli] == QS_COMMON_PRIORS)
            QS_TRY(read_priors(inputs, pauli, (qs_range){0, 1}, error));
    }
    return QSEAM_OK;
}

/* Reads one type's tables, or only adds them to their digests if those are given. */
static qseam_status read_type(qs_inputs *inputs, qs_pauli pauli, qs_range shots,
                              qs_layer_range layers, uint64_t *digests, qseam_error *error) {
    const qs_shots_file *file = inputs->file;
    const qs_batch *batch = &inputs->decoder->batches[pauli];
    const qs_parts *parts = inputs->decoder->parts[pauli];
    const qs_table *tables[TABLES] = {&file->syndromes[pauli], &file->erasures[pauli],
                                      &file->observables[pauli]};
    const qs_excerpt excerpts[TABLES] = {
        {parts->team, &parts->detectors[pauli], shots.first, shots.count, batch->syndromes},
        {parts->team, &parts->faults, shots.first, shots.count, batch->erasures},
        {parts->team, NULL, shots.first, shots.count, inputs->truth[pauli]}};
    for (unsigned i = 0; i < TABLES; i++) {
        qs_range range =
            i == OBSERVABLES ? (qs_range){0, 1} : (qs_range){layers.first, layers.count};
        if (tables[i]->path && (i != OBSERVABLES || layers.is_last))
            QS_TRY(digests
                       ? qs_table_digest_layers(tables[i], excerpts[i], range, &digests[i], error)
                       : qs_table_read_layers(tables[i], excerpts[i], range, error));
    }
    if (digests && !tables[SYNDROMES]->checksums.id)
        qs_lit_shots_add(&inputs->lit[pauli], excerpts[SYNDROMES], layers.count);
    if (inputs->decoder->form.priors[pauli] != QS_PRIORS_BY_SHOT)
        return QSEAM_OK;
    return qs_team_agree(parts->team, read_priors(inputs, pauli, shots, error), error);
}

qseam_status qs_inputs_read(qs_inputs *inputs, qs_range shots, qs_layer_range layers,
                            qseam_error *error) {
    QS_EACH_TYPE (pauli, &inputs->decoder->form)
        QS_TRY(read_type(inputs, pauli, shots, layers, NULL, error));
    return QSEAM_OK;
}

/* A sum over this rank's own qubits, so that the ranks' terms add up alike however they divide
 * them. */
static uint64_t hash_priors(const qs_inputs *inputs, qs_pauli pauli, qs_range shots) {
    const qs_runs *own = &inputs->decoder->parts[pauli]->faults.own;
    qs_chances priors = inputs->decoder->batches[pauli].priors;
    uint64_t sum = 0;
    for (uint64_t shot = 0; shot < shots.count; shot++) {
        uint64_t key = qs_scramble(1 + QS_PAULIS * (shots.first + shot) + pauli);
        for (const struct qs_run *run = own->runs; run < own->runs + own->count; run++) {
            for (qs_index i = 0; i < run->bits; i++) {
                uint32_t bits = 0;
                memcpy(&bits, &priors.data[shot * priors.stride + run->in_slice + i], sizeof bits);
                sum += qs_scramble(qs_scramble(key + run->in_frame + i) ^ bits);
            }
        }
    }
    return sum;
}

static qseam_status digest_batch(qs_inputs *inputs, qs_pauli pauli, qs_range shots,
                                 uint64_t *digest, qseam_error *error) {
    const qs_batch_form *form = &inputs->decoder->form;
    uint64_t digests[TABLES] = {0};
    for (uint64_t done = 0; done < form->layers; done += form->max_layers)
        QS_TRY(read_type(inputs, pauli, shots, qs_next_layers(form, done), digests, error));
    for (unsigned i = 0; i < TABLES; i++)
        *digest += (2 * (pauli * TABLES + i) + 1) * digests[i];
    if (form->priors[pauli] == QS_PRIORS_BY_SHOT)
        *digest += hash_priors(inputs, pauli, shots);
    else if (form->priors[pauli] == QS_COMMON_PRIORS && shots.first == 0)
        *digest += hash_priors(inputs, pauli, (qs_range){0, 1});
    return QSEAM_OK;
}

static qseam_status digest_own_shots(qs_inputs *inputs, const qs_groups *groups, uint64_t *digest,
                                     qseam_error *error) {
    uint64_t step = groups->form.max_shots, end = inputs->file->shots;
    for (uint64_t first = groups->number * step; first < end; first += groups->count * step)
        QS_EACH_TYPE (pauli, &groups->form)
            QS_TRY(digest_batch(inputs, pauli, (qs_range){first, qs_min(step, end - first)}, digest,
                                error));
    return QSEAM_OK;
}

qseam_status qs_inputs_digest(qs_inputs *inputs, const qs_groups *groups, uint64_t *digest,
                              qseam_error *error) {
    *digest = 0;
    QS_TRY(qs_team_agree(groups->world, digest_own_shots(inputs, groups, digest, error), error));
    qs_team_reduce(groups->world, QS_SUM_UINT64, digest, 1);
    return QSEAM_OK;
}
