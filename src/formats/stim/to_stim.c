#include "formats/stim/convert.h"

#include "store/other_code.h"
#include "store/shots_file.h"

#include "staged/outer/outer.h"

#include <inttypes.h>

/* The observables and the status are absent unless they are needed. */
typedef struct tables {
    qs_table main, observables, status;
} tables;

/* A table that lies beside the main one. */
static qseam_status open_beside(qs_arena *arena, const qs_conversion *job, const qs_table *main,
                                qs_content content, qs_table *table, qseam_error *error) {
    const char *slash = strrchr(main->path, '/');
    const char *path = qs_arena_format(arena, "%.*s%s", slash ? (int)(slash - main->path) : 0,
                                       main->path, strrchr(qs_content_path(content, 0), '/'));
    QS_TRY(qs_arena_status(arena, error));
    if (content == QS_STATUS && !qs_h5_has(&main->file, path))
        return QSEAM_OK;
    QS_TRY(qs_table_open(arena, &main->file, path,
                         qs_content_bits((qs_subject){.code = job->code}, content, job->pauli),
                         content == QS_STATUS ? QS_LAYOUT_PACKED : job->layout, table, error));
    if (table->shots != main->shots)
        return QS_BAD_INPUT(error, "%s: %s has %" PRIu64 " shots, but %s has %" PRIu64, job->input,
                            path, table->shots, main->path, main->shots);
    return QSEAM_OK;
}

static qseam_status open_tables(qs_arena *arena, const qs_conversion *job, tables *found,
                                qseam_error *error) {
    qs_h5 file;
    bool result = qs_is_result(job->content);
    const char *path = job->dataset ? job->dataset : qs_content_path(job->content, job->pauli);
    QS_TRY(qs_h5_open(arena, job->input, &file, error));
    QS_TRY(qs_expect_code(&file, result ? QS_RESULT_FORMAT : QS_SHOTS_FORMAT, job->code, error));
    if (!job->dataset && job->content == QS_SYNDROMES && qs_shots_usual_path(&file, job->pauli))
        path = qs_shots_usual_path(&file, job->pauli);
    QS_TRY(qs_table_open(arena, &file, path,
                         qs_content_bits((qs_subject){.code = job->code}, job->content, job->pauli),
                         job->layout, &found->main, error));
    if (job->format == QS_PTB64 && found->main.shots % QS_PTB64_GROUP != 0)
        return QS_BAD_INPUT(error, "%s has %" PRIu64 " shots; ptb64 needs a multiple of 64",
                            job->input, found->main.shots);
    if (job->appended)
        return open_beside(arena, job, &found->main, QS_OBSERVABLES, &found->observables, error);
    return result ? open_beside(arena, job, &found->main, QS_STATUS, &found->status, error)
                  : QSEAM_OK;
}

/* Reads a table into the excerpt's rows, from `first_bit` on. */
static qseam_status read_part(const qs_table *table, qs_excerpt excerpt, qs_index first_bit,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_rows whole = excerpt.rows;
    excerpt.rows = qs_rows_new(&scratch, excerpt.count, table->bits);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_table_read(table, excerpt, error));
    for (size_t shot = 0; shot < excerpt.count; shot++)
        qs_bits_xor(qs_row(whole, shot), first_bit, qs_row(excerpt.rows, shot), 0, table->bits);
    return QSEAM_OK;
}

static qseam_status count_unsolved(const qs_table *status, qs_excerpt excerpt, uint64_t *unsolved,
                                   qseam_error *error) {
    QS_SCRATCH(scratch);
    excerpt.rows = qs_rows_new(&scratch, excerpt.count, status->bits);
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(qs_table_read(status, excerpt, error));
    for (size_t shot = 0; shot < excerpt.count; shot++)
        *unsolved += excerpt.rows.data[shot * excerpt.rows.stride] != QS_SOLVED;
    return QSEAM_OK;
}

qseam_status qs_convert_to_stim(const qs_conversion *job, uint64_t *unsolved, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_team alone = qs_team_of_one();
    qs_stim_shape shape = qs_stim_shape_of(job);
    size_t batch = qs_stim_batch(shape);
    qs_excerpt excerpt = {.team = &alone, .rows = qs_rows_new(&scratch, batch, shape.bits)};
    tables from = {0};
    qs_output *output = NULL;
    QS_TRY(qs_arena_status(&scratch, error));
    QS_TRY(open_tables(&scratch, job, &from, error));
    QS_TRY(qs_output_open(&scratch, job->output, &output, error));
    *unsolved = 0;
    for (; excerpt.first < from.main.shots && !ferror(output->stream); excerpt.first += batch) {
        excerpt.count = qs_min(batch, from.main.shots - excerpt.first);
        qs_rows_clear(excerpt.rows, excerpt.count);
        QS_TRY(qs_table_read(&from.main, excerpt, error));
        if (from.observables.path)
            QS_TRY(read_part(&from.observables, excerpt, from.main.bits, error));
        if (from.status.path)
            QS_TRY(count_unsolved(&from.status, excerpt, unsolved, error));
        qs_stim_write(output->stream, shape, excerpt.rows, excerpt.count);
    }
    return qs_output_commit(output, error);
}
