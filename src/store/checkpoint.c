#include "store/checkpoint.h"

#include "store/other_code.h"

#include <xxhash.h>

static const char path[] = "/checkpoint";

static const char forced_cuts[] = "forced_cuts";

/* The checkpoint's numbers, and then their hash. */
enum { WORDS = sizeof(qs_checkpoint) / sizeof(uint64_t) + 1 };

typedef struct record {
    uint64_t words[WORDS];
    size_t count; /* of the numbers; a file of an earlier release has one fewer */
} record;

static uint64_t hash_of(const record *stored) {
    return XXH3_64bits(stored->words, stored->count * sizeof *stored->words);
}

static qseam_status open_record(qs_arena *arena, const qs_h5 *file, hid_t *id, hid_t *space,
                                record *stored, qseam_error *error) {
    qs_h5_dataset dataset;
    QS_TRY(qs_h5_open_dataset(arena, file, path, &dataset, error));
    hsize_t words = dataset.shape[0] == WORDS - 1 ? WORDS - 1 : WORDS;
    *id = dataset.id;
    *space = qs_h5_keep(arena, H5Screate_simple(1, &words, NULL));
    *stored = (record){.count = words - 1};
    return QSEAM_OK;
}

static qseam_status store(const qs_h5 *file, const qs_checkpoint *checkpoint, qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t id = 0, space = 0;
    record stored;
    QS_TRY(open_record(&scratch, file, &id, &space, &stored, error));
    memcpy(stored.words, checkpoint, sizeof *checkpoint);
    stored.words[stored.count] = hash_of(&stored);
    return qs_h5_write_status(
        H5Dwrite(id, H5T_NATIVE_UINT64, space, H5S_ALL, H5P_DEFAULT, stored.words), file, error);
}

static qseam_status load(const qs_h5 *file, qs_checkpoint *checkpoint, qseam_error *error) {
    QS_SCRATCH(scratch);
    hid_t id = 0, space = 0;
    record stored;
    QS_TRY(open_record(&scratch, file, &id, &space, &stored, error));
    QS_TRY(
        qs_h5_read_status(H5Dread(id, H5T_NATIVE_UINT64, space, H5S_ALL, H5P_DEFAULT, stored.words),
                          file, path, error));
    if (stored.words[stored.count] != hash_of(&stored))
        return QS_BAD_INPUT(error, "cannot resume %s: its checkpoint is damaged", file->path);
    *checkpoint = (qs_checkpoint){0};
    memcpy(checkpoint, stored.words, stored.count * sizeof *stored.words);
    return QSEAM_OK;
}

static qseam_status write_option(const qs_h5 *file, const qs_option *option,
                                 const qs_decoder_options *options, qseam_error *error) {
    const char *name = qs_option_name(option);
    qs_option_value value = qs_option_get(option, options);
    if (value.word)
        return qs_h5_set_text(file, name, value.word, error);
    if (option->flag.kind == QS_WHOLE)
        return qs_h5_set_number(file, name, H5T_NATIVE_UINT32, &(uint32_t){(uint32_t)value.number},
                                error);
    return qs_h5_set_number(file, name, H5T_NATIVE_DOUBLE, &value.number, error);
}

qseam_status qs_identity_write(const qs_h5 *file, const void *identity, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_identity *run = identity;
    hid_t dataset = 0;
    QS_TRY(qs_h5_set_text(file, "options", run->options, error));
    QS_TRY(qs_h5_set_text(file, "inputs", run->inputs, error));
    if (run->cycles)
        QS_TRY(qs_h5_set_number(file, "cycles", H5T_NATIVE_UINT64, &run->cycles, error));
    QS_TRY(qs_h5_set_number(file, forced_cuts, H5T_NATIVE_UINT64, &(uint64_t){0}, error));
    QS_EACH_OPTION (option)
        if (qs_option_is_recorded(option, run->decoder, run->scope))
            QS_TRY(write_option(file, option, run->decoder, error));
    QS_TRY(qs_h5_new_dataset(&scratch, file, path, H5T_NATIVE_UINT64, WORDS, QS_H5_VECTOR, NULL,
                             &dataset, error));
    return store(file, &(qs_checkpoint){0}, error);
}

static bool differ_but_for_revision(const char *first, const char *second) {
    const char *first_mark = strstr(first, QS_REVISION_MARK),
               *second_mark = strstr(second, QS_REVISION_MARK);
    size_t length = first_mark ? (size_t)(first_mark - first) : strlen(first);
    return length != (second_mark ? (size_t)(second_mark - second) : strlen(second)) ||
           strncmp(first, second, length) != 0;
}

qseam_status qs_checkpoint_load(const qs_h5 *file, qs_subject subject, const qs_identity *identity,
                                bool is_finished, qs_checkpoint *checkpoint, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_identity its = {.options = "", .inputs = ""};
    QS_TRY(qs_expect_subject(file, QS_RESULT_FORMAT, subject, error));
    QS_TRY(qs_h5_get_text(&scratch, file, "options", &its.options, error));
    QS_TRY(qs_h5_get_text(&scratch, file, "inputs", &its.inputs, error));
    if (strcmp(its.inputs, identity->inputs) != 0)
        return QS_BAD_INPUT(error, "cannot resume %s: it was made from different shots",
                            file->path);
    if (differ_but_for_revision(its.options, identity->options))
        return QS_BAD_INPUT(error, "cannot resume %s: its options were '%s', and now are '%s'",
                            file->path, its.options, identity->options);
    if (!is_finished && strcmp(its.options, identity->options) != 0)
        return QS_BAD_INPUT(error,
                            "cannot resume %s: another release of qseam began it, whose %s decoder "
                            "gives other answers. It is left as it was; finish it with that "
                            "release, or start over without --resume",
                            file->path, qs_decoder_names[identity->decoder->kind]);
    return load(file, checkpoint, error);
}

qseam_status qs_checkpoint_save(const qs_data_file *data, const qs_checkpoint *checkpoint,
                                qseam_error *error) {
    QS_TRY(qs_data_file_sync(data, error));
    qseam_status status = QSEAM_OK;
    if (data->team->rank == 0) {
        status = store(&data->file, checkpoint, error);
        data->output->keep |= status == QSEAM_OK;
        status = status ? status : qs_output_sync(data->output, error);
    }
    return qs_team_agree(data->team, status, error);
}

/* The attribute is overwritten where it lies, so the file's structure does not change. */
qseam_status qs_record_forced_cuts(const qs_data_file *data, uint64_t count, qseam_error *error) {
    QS_SCRATCH(scratch);
    if (count == 0)
        return QSEAM_OK;
    hid_t id = qs_h5_keep(&scratch, H5Aopen(data->file.id, forced_cuts, H5P_DEFAULT));
    hid_t written = id < 0 ? id : H5Awrite(id, H5T_NATIVE_UINT64, &count);
    return qs_team_agree(data->team, qs_h5_write_status(written, &data->file, error), error);
}
