#include "store/checkpoint.h"

#include "store/other_code.h"

#include <xxhash.h>

static const char path[] = "/checkpoint";

typedef struct record {
    qs_checkpoint checkpoint;
    uint64_t hash;
} record;

enum { WORDS = sizeof(record) / sizeof(uint64_t) };

static uint64_t hash_of(const qs_checkpoint *checkpoint) {
    return XXH3_64bits(checkpoint, sizeof *checkpoint);
}

static qseam_status move(const qs_h5 *file, record *stored, bool writing, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5_dataset dataset;
    QS_TRY(qs_h5_open_dataset(&scratch, file, path, &dataset, error));
    hid_t space = qs_h5_keep(&scratch, H5Screate_simple(1, &(hsize_t){WORDS}, NULL));
    hid_t type = H5T_NATIVE_UINT64;
    if (writing)
        return qs_h5_write_status(H5Dwrite(dataset.id, type, space, H5S_ALL, H5P_DEFAULT, stored),
                                  file, error);
    return qs_h5_read_status(H5Dread(dataset.id, type, space, H5S_ALL, H5P_DEFAULT, stored), file,
                             path, error);
}

static qseam_status store(const qs_h5 *file, const qs_checkpoint *checkpoint, qseam_error *error) {
    return move(file, &(record){*checkpoint, hash_of(checkpoint)}, true, error);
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
    record stored = {0};
    QS_TRY(move(file, &stored, false, error));
    if (stored.hash != hash_of(&stored.checkpoint))
        return QS_BAD_INPUT(error, "cannot resume %s: its checkpoint is damaged", file->path);
    *checkpoint = stored.checkpoint;
    return QSEAM_OK;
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
