#include "formats/stim/fields.h"

#include "model/outcome.h"
#include "store/other_code.h"
#include "store/shots_file.h"
#include "store/storage.h"

#include <inttypes.h>

/* The observables and the status are absent unless they are needed. */
typedef struct source {
    qs_conversion job; /* with the layers that the file has */
    qs_h5 file;
    qs_table main[QS_PAULIS], observables[QS_PAULIS], status[QS_PAULIS];
    const qs_table *first; /* the one that was opened first */
    qs_warnings *warnings;
} source;

/* The path that the file has, of those that could hold the job's rows, or else the likeliest. */
static const char *find_path(const source *from, qs_pauli pauli) {
    const qs_conversion *job = &from->job;
    const char *asked = qs_content_path_for(job->subject, job->content, pauli);
    if (job->dataset)
        return job->dataset;
    if (!job->subject.code || !qs_is_over_checks(job->content) || qs_h5_has(&from->file, asked))
        return asked;
    if (job->content == QS_SYNDROMES && qs_shots_usual_path(&from->file, pauli))
        return qs_shots_usual_path(&from->file, pauli);
    for (qs_content other = QS_DETECTORS; other <= QS_MEASUREMENTS; other++)
        if (qs_h5_has(&from->file, qs_content_path(other, pauli)))
            return qs_content_path(other, pauli);
    return asked;
}

/* What a dataset over the checks holds. Its name tells, or else the job does. */
static qs_content content_at(const qs_conversion *job, const char *path) {
    if (!qs_is_over_checks(job->content) || !job->subject.code)
        return job->content;
    return qs_is_named(path, "measurements") ? QS_MEASUREMENTS
           : qs_is_named(path, "detectors")  ? QS_DETECTORS
                                             : job->content;
}

/* It also keeps the output off any other files that hold the table's data. */
static qseam_status open_table(qs_arena *arena, source *from, const char *path, qs_content content,
                               qs_pauli pauli, qs_table *table, qseam_error *error) {
    const qs_conversion *job = &from->job;
    bool layered = job->subject.code && qs_may_have_layers(content) &&
                   qs_dimensions_of(&from->file, path) == 3;
    QS_TRY((layered ? qs_table_open_layered : qs_table_open)(
        arena, &from->file, path, qs_content_bits(job->subject, content, pauli),
        content == QS_STATUS ? QS_LAYOUT_PACKED : job->layout, table, error));
    from->first = from->first ? from->first : table;
    if (table->shots != from->first->shots)
        return QS_BAD_INPUT(error, "%s: %s has %" PRIu64 " shots, but %s has %" PRIu64, job->input,
                            path, table->shots, from->first->path, from->first->shots);
    for (size_t i = 0; i < table->data.storage.file_count; i++)
        QS_TRY(qs_output_spares(job->output, table->data.storage.files[i], error));
    qs_table_warn(table, from->warnings);
    return QSEAM_OK;
}

static qseam_status open_type(qs_arena *arena, source *from, qs_pauli pauli, qseam_error *error) {
    const qs_conversion *job = &from->job;
    const char *path = find_path(from, pauli), *truth = qs_path_beside(arena, path, "observables"),
               *status = qs_path_beside(arena, path, "status");
    qs_table *table = &from->main[pauli];
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(open_table(arena, from, path, content_at(job, path), pauli, table, error));
    if (table->layers != from->first->layers)
        return QS_BAD_INPUT(error, "%s: %s has %" PRIu64 " layers, but %s has %" PRIu64, job->input,
                            path, table->layers, from->first->path, from->first->layers);
    if (job->appended && qs_subject_predicts(job->subject, pauli))
        return open_table(arena, from, truth, QS_OBSERVABLES, pauli, &from->observables[pauli],
                          error);
    if (qs_is_result(job->content) && qs_h5_has(&from->file, status))
        return open_table(arena, from, status, QS_STATUS, pauli, &from->status[pauli], error);
    return QSEAM_OK;
}

static qseam_status open_source(qs_arena *arena, source *from, qseam_error *error) {
    qs_conversion *job = &from->job;
    QS_TRY(qs_h5_open(arena, job->input, &from->file, error));
    QS_TRY(qs_expect_subject(&from->file,
                             qs_is_result(job->content) ? QS_RESULT_FORMAT : QS_SHOTS_FORMAT,
                             job->subject, error));
    qs_pauli first = qs_converts_type(job, QS_X_ERRORS) ? QS_X_ERRORS : QS_Z_ERRORS;
    for (qs_pauli pauli = first; pauli < QS_PAULIS; pauli++)
        if (qs_converts_type(job, pauli))
            QS_TRY(open_type(arena, from, pauli, error));
    job->layers = from->main[first].layers;
    if (job->format == QS_PTB64 && from->main[first].shots % QS_PTB64_GROUP != 0)
        return QS_BAD_INPUT(error, "%s has %" PRIu64 " shots; ptb64 needs a multiple of 64",
                            job->input, from->main[first].shots);
    return qs_arena_status(from->warnings->arena, error);
}

/* XORs each layer with the one before it. Going down from the last layer turns measurements into
 * detectors, and going up turns them back. */
static void add_earlier_layers(const qs_shot_field *field, qs_rows rows, size_t shots, bool up) {
    for (size_t shot = 0; shot < shots; shot++) {
        for (uint64_t step = 1; step < field->layers; step++) {
            size_t row = shot * field->layers + (up ? step : field->layers - step);
            qs_bits_xor(qs_row(rows, row), 0, qs_row(rows, row - 1), 0, field->bits);
        }
    }
}

/* Adds the field to the excerpt's rows, which are Stim's. */
static qseam_status read_field(const source *from, const qs_shot_field *field, qs_excerpt excerpt,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    bool is_main = field->content == from->job.content;
    const qs_table *table = &(is_main ? from->main : from->observables)[field->pauli];
    qs_rows stim = excerpt.rows;
    excerpt.rows = qs_rows_new(&scratch, excerpt.count * field->layers, field->bits);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_table_read(table, excerpt, error));
    bool wants_outcomes = field->content == QS_MEASUREMENTS;
    if (wants_outcomes != (content_at(&from->job, table->path) == QS_MEASUREMENTS))
        add_earlier_layers(field, excerpt.rows, excerpt.count, wants_outcomes);
    qs_put_field(field, stim, excerpt.rows, excerpt.count);
    return QSEAM_OK;
}

static qseam_status count_unsolved(const source *from, qs_excerpt excerpt, uint64_t *unsolved,
                                   qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_rows status[QS_PAULIS];
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        excerpt.rows = status[pauli] = qs_rows_new(&scratch, excerpt.count, 8);
        QS_TRY(qs_arena_status(&scratch, error));
        if (from->status[pauli].path)
            QS_TRY(qs_table_read(&from->status[pauli], excerpt, error));
    }
    for (size_t shot = 0; shot < excerpt.count; shot++)
        *unsolved += status[QS_X_ERRORS].data[shot] != QS_SOLVED ||
                     status[QS_Z_ERRORS].data[shot] != QS_SOLVED;
    return QSEAM_OK;
}

qseam_status qs_convert_to_stim(const qs_conversion *job, qs_warnings *warnings,
                                qseam_error *error) {
    QS_SCRATCH(scratch);
    source from = {*job, .warnings = warnings};
    qs_shot_fields shot;
    QS_TRY(open_source(&scratch, &from, error));
    QS_TRY(qs_find_fields(&from.job, &shot, error));
    qs_team alone = qs_team_of_one();
    qs_excerpt excerpt = {&alone, .rows = qs_rows_new(&scratch, shot.batch, shot.shape.bits)};
    qs_output *output = NULL;
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_output_open(&scratch, job->output, &output, error));
    uint64_t shots = from.first->shots, unsolved = 0;
    for (; excerpt.first < shots && !ferror(output->stream); excerpt.first += shot.batch) {
        excerpt.count = qs_min(shot.batch, shots - excerpt.first);
        qs_rows_clear(excerpt.rows, excerpt.count);
        for (size_t i = 0; i < shot.count; i++)
            QS_TRY(read_field(&from, &shot.fields[i], excerpt, error));
        QS_TRY(count_unsolved(&from, excerpt, &unsolved, error));
        qs_stim_write(output->stream, shot.shape, excerpt.rows, excerpt.count);
    }
    if (unsolved > 0)
        qs_warn(warnings,
                "decoding left %" PRIu64 " of the shots unsolved, which Stim's formats cannot show",
                unsolved);
    QS_TRY(qs_arena_status(warnings->arena, error));
    return qs_output_commit(output, error);
}
