#include "store/data_file.h"

#include "model/outcome.h"
#include <math.h>
#include <unistd.h>

const char *qs_content_path(qs_content content, qs_pauli pauli) {
    static const char *const paths[QS_CONTENTS][QS_PAULIS] = {
        [QS_SYNDROMES] = {"/x_errors/syndromes", "/z_errors/syndromes"},
        [QS_OBSERVABLES] = {"/x_errors/observables", "/z_errors/observables"},
        [QS_FLIPS] = {"/x_errors/flips", "/z_errors/flips"},
        [QS_ERASURES] = {"/erasures", "/erasures"},
        [QS_PREDICTIONS] = {"/x_errors/predictions", "/z_errors/predictions"},
        [QS_CORRECTIONS] = {"/x_errors/corrections", "/z_errors/corrections"},
        [QS_STATUS] = {"/x_errors/status", "/z_errors/status"},
        [QS_DETECTORS] = {"/x_errors/detectors", "/z_errors/detectors"},
        [QS_MEASUREMENTS] = {"/x_errors/measurements", "/z_errors/measurements"},
        [QS_CONFIDENCE] = {"/x_errors/confidence", "/z_errors/confidence"},
        [QS_WEIGHTS] = {"/x_errors/weights", "/z_errors/weights"}};
    return paths[content][pauli];
}

const char *qs_content_path_for(qs_subject subject, qs_content content, qs_pauli pauli) {
    const char *path = qs_content_path(content, pauli);
    return subject.code ? path : strrchr(path, '/');
}

qs_index qs_content_bits(qs_subject subject, qs_content content, qs_pauli pauli) {
    switch (content) {
    case QS_SYNDROMES:
    case QS_DETECTORS:
    case QS_MEASUREMENTS:
        return qs_subject_detectors(subject, pauli);
    case QS_OBSERVABLES:
    case QS_PREDICTIONS:
        return qs_subject_observables(subject);
    case QS_STATUS:
        return 8;
    case QS_CONFIDENCE:
    case QS_WEIGHTS:
        return 32;
    default:
        return qs_subject_faults(subject);
    }
}

#define EACH_TABLE(pauli, content, blueprint)                                                      \
    for (qs_pauli pauli = 0; (pauli) < QS_PAULIS; (pauli)++)                                       \
        for (qs_content content = 0; (content) < QS_CONTENTS; (content)++)                         \
            if ((blueprint)->holds[pauli][content])

static bool holds_floats(qs_content content) {
    return content == QS_CONFIDENCE || content == QS_WEIGHTS;
}

static uint64_t layers_of(const qs_blueprint *blueprint, qs_content content) {
    return qs_may_have_layers(content) ? blueprint->layers : 0;
}

static double data_bytes(const qs_blueprint *blueprint) {
    double shot_bytes = 0;
    EACH_TABLE (pauli, content, blueprint) {
        size_t row_bytes = qs_bytes_for(qs_content_bits(blueprint->subject, content, pauli));
        shot_bytes += (double)qs_max(1, layers_of(blueprint, content)) *
                      (double)(row_bytes + sizeof(uint32_t));
    }
    return (double)blueprint->shots * shot_bytes + blueprint->other_bytes;
}

/* These let a reader that has another code say how it differs. */
static qseam_status write_code_size(const qs_h5 *file, const qs_code *code, qseam_error *error) {
    const char *names[] = {"L", "qubits", "logical_qubits", "spacing"};
    const int64_t values[] = {code->L, (int64_t)code->qubits, code->scaffold.lx.rows,
                              code->spacing};
    for (size_t i = 0; i < QS_COUNT(names) - !code->spacing; i++)
        QS_TRY(qs_h5_set_number(file, names[i], H5T_NATIVE_INT64, &values[i], error));
    return QSEAM_OK;
}

static qseam_status add_table(const qs_h5 *file, const qs_blueprint *blueprint, qs_content content,
                              qs_pauli pauli, qseam_error *error) {
    const char *path = qs_content_path_for(blueprint->subject, content, pauli);
    if (content == QS_STATUS)
        return qs_table_create_vector(file, path, blueprint->shots, H5T_NATIVE_UINT8,
                                      &(uint8_t){QS_NOT_DECODED}, error);
    if (holds_floats(content))
        return qs_table_create_vector(file, path, blueprint->shots, H5T_NATIVE_FLOAT, &(float){NAN},
                                      error);
    return qs_table_create(file, path, blueprint->shots, layers_of(blueprint, content),
                           qs_content_bits(blueprint->subject, content, pauli), error);
}

static qseam_status write_structure(const qs_output *output, const qs_blueprint *blueprint,
                                    qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_h5 file;
    QS_TRY(qs_h5_create(&scratch, output, data_bytes(blueprint), blueprint->format,
                        qs_subject_id(blueprint->subject), &file, error));
    if (blueprint->subject.code)
        QS_TRY(write_code_size(&file, blueprint->subject.code, error));
    if (blueprint->annotate)
        QS_TRY(blueprint->annotate(&file, blueprint->context, error));
    EACH_TABLE (pauli, content, blueprint)
        QS_TRY(add_table(&file, blueprint, content, pauli, error));
    return qs_h5_flush(&file, error);
}

/* The partial file gets its name only once its structure is complete. So if one exists and does not
 * open, it has been damaged. */
static qseam_status create(const qs_output *output, const qs_blueprint *blueprint,
                           qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_output *draft = NULL;
    unlink(output->partial);
    QS_TRY(qs_output_new(&scratch, output->partial, &draft, error));
    draft->path = output->path; /* for messages */
    QS_TRY(write_structure(draft, blueprint, error));
    QS_TRY(qs_output_reserve(draft, error));
    draft->path = output->partial;
    return qs_output_commit(draft, error);
}

static qseam_status prepare(qs_arena *arena, const char *path, const qs_blueprint *blueprint,
                            qs_file_state state, qs_data_file *data, qseam_error *error) {
    bool leads = data->team->rank == 0;
    QS_TRY((leads ? qs_output_new : qs_output_join)(arena, path, &data->output, error));
    data->output->keep = !leads || state != QS_FILE_NEW;
    data->handles = qs_arena_child(arena);
    QS_TRY(qs_arena_status(arena, error));
    return data->output->keep ? QSEAM_OK : create(data->output, blueprint, error);
}

static qseam_status open_table(const qs_blueprint *blueprint, qs_content content, qs_pauli pauli,
                               qs_data_file *data, qseam_error *error) {
    const char *path = qs_content_path_for(blueprint->subject, content, pauli);
    qs_table *table = &data->tables[pauli][content];
    if (holds_floats(content))
        return qs_table_open_floats(data->handles, &data->file, path, table, error);
    return (layers_of(blueprint, content) ? qs_table_open_layered : qs_table_open)(
        data->handles, &data->file, path, qs_content_bits(blueprint->subject, content, pauli),
        QS_LAYOUT_PACKED, table, error);
}

static qseam_status open_tables(const qs_blueprint *blueprint, qs_data_file *data,
                                qseam_error *error) {
    EACH_TABLE (pauli, content, blueprint)
        QS_TRY(open_table(blueprint, content, pauli, data, error));
    return QSEAM_OK;
}

qseam_status qs_data_file_start(qs_arena *arena, qs_team *team, const char *path,
                                const qs_blueprint *blueprint, qs_file_state state,
                                qs_data_file *data, qseam_error *error) {
    *data = (qs_data_file){.team = team};
    QS_TRY(qs_team_agree(team, prepare(arena, path, blueprint, state, data, error), error));
    bool writable = state != QS_FILE_FINISHED;
    QS_TRY(qs_h5_open_together(data->handles, team, writable ? data->output->partial : path,
                               writable, &data->file, error));
    return qs_team_agree(team, open_tables(blueprint, data, error), error);
}

qseam_status qs_data_file_sync(const qs_data_file *data, qseam_error *error) {
    return qs_team_agree(data->team, qs_output_sync(data->output, error), error);
}

qseam_status qs_data_file_finish(qs_data_file *data, qseam_error *error) {
    qs_arena_free(data->handles);
    QS_TRY(qs_data_file_sync(data, error));
    return qs_team_agree(data->team,
                         data->team->rank == 0 ? qs_output_commit(data->output, error) : QSEAM_OK,
                         error);
}

qs_blueprint qs_blueprint_of_shots(qs_subject subject, const qs_batch_form *form, uint64_t shots) {
    qs_blueprint blueprint = {.format = QS_SHOTS_FORMAT,
                              .subject = subject,
                              .shots = shots,
                              .layers = form->layers > 1 ? form->layers : 0};
    QS_EACH_TYPE (pauli, form) {
        bool *holds = blueprint.holds[pauli];
        holds[blueprint.layers || !subject.code ? QS_DETECTORS : QS_SYNDROMES] = true;
        holds[QS_OBSERVABLES] = qs_subject_predicts(subject, pauli);
        holds[QS_FLIPS] = form->corrections && holds[QS_OBSERVABLES];
        holds[QS_ERASURES] = form->erasures[pauli] && pauli == qs_first_type(form);
    }
    return blueprint;
}
