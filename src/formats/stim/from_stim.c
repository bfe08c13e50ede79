/* A contiguous HDF5 dataset needs its number of shots before the first is written. Where the
 * input's size does not tell it, the shots first go as b8 to a spool: a nameless file beside the
 * output. */
#include "formats/stim/fields.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct source {
    const char *name; /* for messages */
    qs_input input;
    qs_stim_reader reader;
    qs_rows rows;
    qs_shot_fields shot;
    uint64_t shots;
    const char *doubt; /* the first that its readers had */
} source;

static qseam_status read_batch(source *from, size_t *count, qseam_error *error) {
    *count = from->shot.batch;
    QS_TRY(qs_error_at(qs_stim_read(&from->reader, from->rows, count, error), from->name, error));
    from->doubt = from->doubt ? from->doubt : from->reader.doubt;
    return QSEAM_OK;
}

typedef struct spool {
    FILE *stream;
} spool;

static void close_spool(void *object) {
    if (((spool *)object)->stream)
        fclose(((spool *)object)->stream);
}

static qseam_status open_spool(qs_arena *arena, const char *output, FILE **stream,
                               qseam_error *error) {
    char *name = qs_arena_format(arena, "%s.XXXXXX", output);
    spool *kept = qs_arena_resource(arena, sizeof *kept, close_spool);
    QS_TRY(qs_arena_status(arena, error));
    int file = mkstemp(name);
    if (file < 0)
        return qs_output_failure(output, errno, error);
    unlink(name);
    *stream = kept->stream = fdopen(file, "w+b");
    if (*stream)
        return QSEAM_OK;
    close(file);
    return qs_output_failure(output, ENOMEM, error);
}

static qseam_status pull_spool(void *stream, uint8_t *bytes, size_t *size, qseam_error *error) {
    *size = fread(bytes, 1, *size, stream);
    return ferror(stream) ? QS_FAILED(error, "cannot read its copy: %s", strerror(errno))
                          : QSEAM_OK;
}

/* Reads the source to its end, and makes it read its copy instead. */
static qseam_status count_by_spooling(qs_arena *arena, const char *output, source *from,
                                      qseam_error *error) {
    FILE *stream = NULL;
    qs_stim_shape copy = from->reader.shape;
    copy.format = copy.bits > 0 ? QS_B8 : QS_R8; /* which has a byte for an empty shot */
    QS_TRY(open_spool(arena, output, &stream, error));
    for (size_t count = 1; count > 0 && !ferror(stream);) {
        QS_TRY(read_batch(from, &count, error));
        qs_stim_write(stream, copy, from->rows, count);
    }
    if (ferror(stream) || fseek(stream, 0, SEEK_SET) != 0)
        return qs_output_failure(output, errno, error);
    from->shots = from->reader.shots;
    QS_TRY(qs_input_from(arena, pull_spool, stream, &from->input, error));
    return qs_stim_open(arena, &from->input, copy, &from->reader, error);
}

static qseam_status open_source(qs_arena *arena, const qs_conversion *job, source *from,
                                qseam_error *error) {
    *from = (source){.name = strcmp(job->input, "-") == 0 ? "standard input" : job->input};
    QS_TRY(qs_find_fields(job, &from->shot, error));
    qs_stim_shape shape = from->shot.shape;
    from->rows = qs_rows_new(arena, from->shot.batch, shape.bits);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_error_at(qs_input_open(arena, job->input, &from->input, error), from->name, error));
    QS_TRY(qs_error_at(qs_stim_open(arena, &from->input, shape, &from->reader, error), from->name,
                       error));
    from->shots = qs_stim_shots_in(shape, from->input.file_size);
    return from->shots ? QSEAM_OK : count_by_spooling(arena, job->output, from, error);
}

/* The excerpt's rows are Stim's. A result's shots are marked as solved, which is the status 0. */
static qseam_status write_field(const qs_data_file *data, const qs_shot_field *field,
                                qs_excerpt excerpt, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_table *tables = data->tables[field->pauli];
    qs_rows stim = excerpt.rows, zeros = qs_rows_new(&scratch, excerpt.count, 8);
    excerpt.rows = qs_rows_new(&scratch, excerpt.count * field->layers, field->bits);
    QS_TRY(qs_arena_status(&scratch, error));
    qs_take_field(field, excerpt.rows, stim, excerpt.count);
    QS_TRY(qs_table_write(&tables[field->content], excerpt, error));
    excerpt.rows = zeros;
    return qs_is_result(field->content) ? qs_table_write(&tables[QS_STATUS], excerpt, error)
                                        : QSEAM_OK;
}

static qseam_status store(source *from, const qs_data_file *data, qseam_error *error) {
    qs_excerpt excerpt = {.team = data->team, .rows = from->rows};
    for (;; excerpt.first += excerpt.count) {
        QS_TRY(read_batch(from, &excerpt.count, error));
        if (excerpt.count == 0 || excerpt.first + excerpt.count > from->shots)
            break;
        for (size_t i = 0; i < from->shot.count; i++)
            QS_TRY(write_field(data, &from->shot.fields[i], excerpt, error));
    }
    if (from->reader.shots != from->shots)
        return QS_BAD_INPUT(error, "%s changed while it was being read", from->name);
    return QSEAM_OK;
}

static qseam_status annotate(const qs_h5 *file, const void *context, qseam_error *error) {
    const qs_conversion *job = context;
    qseam_error options;
    qs_error_set(&options, "convert --from %s", qs_stim_format_names[job->format]);
    if (job->subject.circuit)
        QS_TRY(qs_h5_set_text(file, "circuit", qs_name_of_style(&job->subject.circuit->style).text,
                              error));
    if (job->channel == QS_NOISE_DEPOLARIZING || job->subject.circuit)
        QS_TRY(qs_h5_set_text(file, "noise", qs_channel_names[job->channel], error));
    return qs_h5_set_text(file, "options", options.message, error);
}

static bool is_pipe(const char *path) {
    struct stat status;
    int outcome = strcmp(path, "-") == 0 ? fstat(STDIN_FILENO, &status) : stat(path, &status);
    return outcome == 0 && !S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode);
}

/* The observables are opened last, as the program that fills the pipe may still be writing them. */
static qseam_status open_sources(qs_arena *arena, const qs_conversion *job,
                                 const qs_conversion *truth, source *first, source *second,
                                 qseam_error *error) {
    if (truth->input && is_pipe(job->input) && is_pipe(truth->input))
        return QS_BAD_INPUT(error, "the syndromes and the observables both come through pipes, "
                                   "which could block each other; put one of them in a file");
    QS_TRY(open_source(arena, job, first, error));
    if (!truth->input)
        return QSEAM_OK;
    QS_TRY(open_source(arena, truth, second, error));
    if (first->shots != second->shots)
        return QS_BAD_INPUT(error,
                            "%s has %" PRIu64 " shots of %" PRIu64 " bits, but %s has %" PRIu64
                            " of %" PRIu64 "; expected as many",
                            first->name, first->shots, first->reader.shape.bits, second->name,
                            second->shots, second->reader.shape.bits);
    return QSEAM_OK;
}

qseam_status qs_convert_from_stim(const qs_conversion *job, uint64_t *shots, qs_warnings *warnings,
                                  qseam_error *error) {
    qs_team alone = qs_team_of_one();
    QS_SCRATCH(scratch);
    qs_conversion truth = {job->subject,     QS_OBSERVABLES, job->channel,
                           job->observables, job->output,    .format = job->observables_format};
    source sources[2] = {0};
    QS_TRY(open_sources(&scratch, job, &truth, &sources[0], &sources[1], error));
    bool result = qs_is_result(job->content);
    qs_blueprint blueprint = {result ? QS_RESULT_FORMAT : QS_SHOTS_FORMAT,
                              job->subject,
                              *shots = sources[0].shots,
                              .annotate = annotate,
                              job,
                              job->layers};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        if (qs_converts_type(job, pauli)) {
            blueprint.holds[pauli][QS_OBSERVABLES] =
                (job->appended || truth.input) && qs_subject_predicts(job->subject, pauli);
            blueprint.holds[pauli][QS_STATUS] = result;
            blueprint.holds[pauli][job->content] = true;
        }
    }
    qs_data_file data;
    QS_TRY(
        qs_data_file_start(&scratch, &alone, job->output, &blueprint, QS_FILE_NEW, &data, error));
    QS_TRY(store(&sources[0], &data, error));
    if (truth.input)
        QS_TRY(store(&sources[1], &data, error));
    for (size_t i = 0; i < QS_COUNT(sources); i++)
        if (sources[i].doubt)
            qs_warn(warnings, "%s %s", sources[i].name, sources[i].doubt);
    return qs_data_file_finish(&data, error);
}
