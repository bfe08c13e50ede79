#include "store/snapshot.h"

#include <stdio.h>
#include <unistd.h>

#define SNAPSHOT_FORMAT "qseam-snapshot"

enum { MOST_ROWS = QS_MOST_KEPT_ROWS + 2 * QS_PAULIS };

typedef struct contents {
    const qs_snapshot *snapshot;
    const qs_parts *parts;
    qs_unfinished all;
    size_t count;
    qs_kept_rows kept[MOST_ROWS];
    char paths[MOST_ROWS][32];
} contents;

static contents contents_of(const qs_snapshot *snapshot, qs_unfinished all) {
    const qs_parts *parts = snapshot->parts;
    contents c = {.snapshot = snapshot, .parts = parts, .all = all};
    if (snapshot->decoder)
        c.count = qs_list_kept_rows(snapshot->decoder, c.kept);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && snapshot->sampled; pauli++) {
        const qs_shots *shots = &snapshot->sampled[pauli];
        if (shots->observables.data)
            c.kept[c.count++] = (qs_kept_rows){.bits = qs_subject_observables(parts->subject),
                                               .rows_a_shot = 1,
                                               .rows = shots->observables};
        if (shots->flips.data)
            c.kept[c.count++] = (qs_kept_rows){.slice = &parts->faults,
                                               .bits = parts->faults.row_bits,
                                               .rows_a_shot = 1,
                                               .rows = shots->flips};
    }
    for (unsigned i = 0; i < c.count; i++)
        snprintf(c.paths[i], sizeof c.paths[i], "/kept/%u", i);
    return c;
}

const char *qs_snapshot_path(qs_arena *arena, const char *result_path) {
    return qs_arena_format(arena, "%s.partial.layers", result_path);
}

static qseam_status write_structure(const qs_h5 *file, const void *context, qseam_error *error) {
    const contents *c = context;
    QS_TRY(qs_h5_set_text(file, "options", c->snapshot->identity->options, error));
    QS_TRY(qs_h5_set_text(file, "inputs", c->snapshot->identity->inputs, error));
    QS_TRY(qs_h5_set_number(file, "first_shot", H5T_NATIVE_UINT64, &c->all.shots.first, error));
    QS_TRY(qs_h5_set_number(file, "shots", H5T_NATIVE_UINT64, &c->all.shots.count, error));
    QS_TRY(qs_h5_set_number(file, "layers_done", H5T_NATIVE_UINT64, &c->all.layers_done, error));
    for (size_t i = 0; i < c->count; i++)
        QS_TRY(qs_table_create(file, c->paths[i], c->all.shots.count, c->kept[i].rows_a_shot,
                               c->kept[i].bits, error));
    return QSEAM_OK;
}

/* Where ranks share a byte of a slice, each one's copy is right only in its own bits. */
static void copy_own_bits(const qs_slice *slice, qs_rows to, qs_rows from, size_t count) {
    qs_rows_clear(to, count);
    for (size_t row = 0; row < count; row++)
        for (const struct qs_run *run = slice->own.runs; run < slice->own.runs + slice->own.count;
             run++)
            qs_bits_xor(qs_row(to, row), run->in_slice, qs_row(from, row), run->in_slice,
                        run->bits);
}

static qseam_status move_table(const contents *c, const qs_h5 *file, size_t i, qs_range own,
                               bool saving, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_team *team = c->parts->team;
    qs_kept_rows kept = c->kept[i];
    size_t rows = own.count * kept.rows_a_shot;
    qs_excerpt excerpt = {team, kept.slice, own.first - c->all.shots.first, own.count,
                          kept.slice ? qs_slice_rows(&scratch, kept.slice, rows) : kept.rows};
    qs_table table;
    qseam_status status = qs_table_open_layered(&scratch, file, c->paths[i], kept.bits,
                                                QS_LAYOUT_PACKED, &table, error);
    if (status == QSEAM_OK &&
        (table.layers != kept.rows_a_shot || table.shots != c->all.shots.count))
        status = QS_BAD_INPUT(error, "%s is damaged", file->path);
    QS_TRY(qs_team_agree(team, status ? status : qs_arena_status(&scratch, error), error));
    if (saving && kept.slice)
        copy_own_bits(kept.slice, excerpt.rows, kept.rows, rows);
    QS_TRY((saving ? qs_table_write : qs_table_read)(&table, excerpt, error));
    if (!saving && kept.slice)
        copy_own_bits(kept.slice, kept.rows, excerpt.rows, rows);
    else if (!saving)
        qs_team_broadcast(team, 0, kept.rows.data, rows * kept.rows.stride);
    return QSEAM_OK;
}

static qseam_status move_tables(const contents *c, const qs_h5 *file, qs_range own, bool saving,
                                qseam_error *error) {
    for (size_t i = 0; i < c->count && own.count; i++)
        QS_TRY(move_table(c, file, i, own, saving, error));
    return QSEAM_OK;
}

qseam_status qs_snapshot_save(const qs_snapshot *snapshot, qs_team *world, qs_unfinished all,
                              qs_range own, qs_unfinished *saved, qseam_error *error) {
    QS_SCRATCH(scratch);
    if (all.shots.count < qs_unfinished_from(*saved, all.shots.first))
        return QSEAM_OK;
    *saved = all;
    contents c = contents_of(snapshot, all);
    qs_blueprint blueprint = {SNAPSHOT_FORMAT, c.parts->subject, .annotate = write_structure, &c};
    for (size_t i = 0; i < c.count; i++)
        blueprint.other_bytes += (double)(all.shots.count * c.kept[i].rows_a_shot) *
                                 (double)(qs_bytes_for(c.kept[i].bits) + sizeof(uint32_t));
    qs_data_file data;
    QS_TRY(
        qs_data_file_start(&scratch, world, snapshot->path, &blueprint, QS_FILE_NEW, &data, error));
    QS_TRY(qs_team_agree(world, move_tables(&c, &data.file, own, true, error), error));
    return qs_data_file_finish(&data, error);
}

/* A killed save may have left partial files and their locks. Making an output for each and freeing
 * it removes them. There are two levels, since a data file's partial file is itself first written
 * as an output. */
void qs_snapshot_remove(const qs_snapshot *snapshot) {
    QS_SCRATCH(scratch);
    qs_output *output = NULL, *draft = NULL;
    qseam_error ignored;
    unlink(snapshot->path);
    if (snapshot->form->max_layers < snapshot->form->layers &&
        qs_output_new(&scratch, snapshot->path, &output, &ignored) == QSEAM_OK)
        qs_output_new(&scratch, output->partial, &draft, &ignored);
}

static qseam_status with_remedy(qseam_status status, qseam_error *error) {
    if (status != QSEAM_BAD_INPUT)
        return status;
    return qs_error_at(
        status, "cannot use the snapshot; remove it to do its shots from their start", error);
}

static qseam_status read_header(const qs_snapshot *snapshot, qs_unfinished *all,
                                qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5 file;
    qs_identity its = {"", .inputs = ""};
    *all = (qs_unfinished){0};
    if (access(snapshot->path, F_OK) != 0)
        return QSEAM_OK;
    QS_TRY(qs_h5_open(&scratch, snapshot->path, &file, error));
    QS_TRY(qs_h5_expect(&file, SNAPSHOT_FORMAT, error));
    QS_TRY(qs_h5_get_text(&scratch, &file, "options", &its.options, error));
    QS_TRY(qs_h5_get_text(&scratch, &file, "inputs", &its.inputs, error));
    if (strcmp(its.options, snapshot->identity->options) != 0 ||
        strcmp(its.inputs, snapshot->identity->inputs) != 0)
        return QSEAM_OK;
    QS_TRY(qs_h5_get_number(&file, "layers_done", H5T_NATIVE_UINT64, &all->layers_done, error));
    if (all->layers_done >= snapshot->form->layers)
        return QS_BAD_INPUT(error, "%s is damaged", snapshot->path);
    QS_TRY(qs_h5_get_number(&file, "first_shot", H5T_NATIVE_UINT64, &all->shots.first, error));
    return qs_h5_get_number(&file, "shots", H5T_NATIVE_UINT64, &all->shots.count, error);
}

qseam_status qs_snapshot_find(const qs_snapshot *snapshot, qs_unfinished *all, qseam_error *error) {
    return with_remedy(read_header(snapshot, all, error), error);
}

qseam_status qs_snapshot_load(const qs_snapshot *snapshot, qs_unfinished all, qs_range own,
                              qseam_error *error) {
    QS_SCRATCH(scratch);
    contents c = contents_of(snapshot, all);
    qs_h5 file;
    QS_TRY(qs_team_agree(c.parts->team, qs_h5_open(&scratch, snapshot->path, &file, error), error));
    return with_remedy(move_tables(&c, &file, own, false, error), error);
}
