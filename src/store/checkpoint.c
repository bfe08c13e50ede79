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

qseam_status qs_identity_write(const qs_h5 *file, const void *identity, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_identity *run = identity;
    hid_t dataset = 0;
    QS_TRY(qs_h5_set_text(file, "options", run->options, error));
    QS_TRY(qs_h5_set_text(file, "inputs", run->inputs, error));
    if (run->cycles) {
        QS_TRY(qs_h5_set_number(file, "cycles", H5T_NATIVE_UINT64, &run->cycles, error));
        QS_TRY(qs_h5_set_number(file, "q", H5T_NATIVE_DOUBLE, &run->q, error));
        QS_TRY(qs_h5_set_number(file, "window", H5T_NATIVE_UINT32, &run->windows.window, error));
        QS_TRY(qs_h5_set_number(file, "buffer", H5T_NATIVE_UINT32, &run->windows.buffer, error));
    }
    QS_TRY(qs_h5_new_dataset(&scratch, file, path, H5T_NATIVE_UINT64, WORDS, QS_H5_VECTOR, NULL,
                             &dataset, error));
    return store(file, &(qs_checkpoint){0}, error);
}

qseam_status qs_checkpoint_load(const qs_h5 *file, qs_subject subject, const qs_identity *identity,
                                qs_checkpoint *checkpoint, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_identity its = {"", .inputs = ""};
    QS_TRY(qs_expect_subject(file, QS_RESULT_FORMAT, subject, error));
    QS_TRY(qs_h5_get_text(&scratch, file, "options", &its.options, error));
    QS_TRY(qs_h5_get_text(&scratch, file, "inputs", &its.inputs, error));
    if (strcmp(its.inputs, identity->inputs) != 0)
        return QS_BAD_INPUT(error, "cannot resume %s: it was made from different shots",
                            file->path);
    if (strcmp(its.options, identity->options) != 0)
        return QS_BAD_INPUT(error, "cannot resume %s: its options were '%s', and now are '%s'",
                            file->path, its.options, identity->options);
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
