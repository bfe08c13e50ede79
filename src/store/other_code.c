#include "store/other_code.h"

#include "code/geometry.h"

#include <inttypes.h>

/* A file that tells nothing of its L is compared with the code at each L up to this. */
enum { GUESSED_L = 63 };

/* Whether rows of syndromes, packed or not, would have this width at some L. */
static bool width_fits(const qs_code *code, qs_pauli pauli, uint32_t L, uint64_t width) {
    const qs_sparse *checks = qs_checks_for(code, pauli);
    qs_index m = L / 2;
    qs_index bits = code->spacing
                        ? qs_role_count(code, qs_role_for(pauli))
                        : checks->rows + m * qs_sparse_entries(checks) + m * m * code->square_count;
    return width == bits || width == qs_bytes_for(bits);
}

void qs_hint_at_width(const qs_code *code, qs_pauli pauli, uint64_t width, qseam_error *error) {
    qseam_error cause = *error;
    if (width_fits(code, pauli, code->L, width))
        return;
    if (width_fits(code, !pauli, code->L, width)) {
        qs_error_set(error, "%s. That width fits the other type: %s errors light the %s checks",
                     cause.message, pauli == QS_X_ERRORS ? "X" : "Z",
                     pauli == QS_X_ERRORS ? "Z" : "X");
        return;
    }
    for (uint32_t L = 1; L <= QS_MAX_L; L += 2) {
        if (width_fits(code, pauli, L, width)) {
            qs_error_set(error, "%s. That width fits L = %u, but the code has L = %u",
                         cause.message, L, code->L);
            return;
        }
    }
}

void qs_hint_at_model(qs_subject model, uint64_t width, qseam_error *error) {
    qseam_error cause = *error;
    qs_index bits = qs_subject_detectors(model, QS_X_ERRORS),
             with_truth = bits + qs_subject_observables(model);
    if (width == bits || width == qs_bytes_for(bits))
        return;
    qs_error_set(error, "%s. %s", cause.message,
                 width == with_truth || width == qs_bytes_for(with_truth)
                     ? "If each shot ends with its observables, move those to /observables"
                     : "The shots may be from another circuit than the model");
}

/* What a file tells of its code. Zero is unknown; the first release recorded only the id. */
typedef struct clues {
    const char *id;
    int64_t L, spacing, qubits, logical_qubits;
    qs_pauli pauli;
    uint64_t width; /* of that type's syndromes */
} clues;

static clues find_clues(const qs_h5 *file, const char *id) {
    QS_SCRATCH(scratch);
    qseam_error ignored;
    clues found = {.id = id};
    qs_h5_get_number(file, "L", H5T_NATIVE_INT64, &found.L, &ignored);
    qs_h5_get_number(file, "spacing", H5T_NATIVE_INT64, &found.spacing, &ignored);
    qs_h5_get_number(file, "qubits", H5T_NATIVE_INT64, &found.qubits, &ignored);
    qs_h5_get_number(file, "logical_qubits", H5T_NATIVE_INT64, &found.logical_qubits, &ignored);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && !found.width; pauli++) {
        qs_h5_dataset data;
        const char *path = qs_content_path(QS_SYNDROMES, found.pauli = pauli);
        if (qs_h5_open_dataset(&scratch, file, path, &data, &ignored) == QSEAM_OK)
            found.width = data.shape[data.dimensions - 1];
    }
    return found;
}

/* The L at which this code's scaffold has the file's code_id, or 0. */
static uint32_t find_L(const qs_code *code, const clues *its) {
    for (uint32_t L = 1; L <= QS_MAX_L; L += 2) {
        QS_SCRATCH(scratch);
        qs_code other;
        qseam_error ignored;
        bool likely = its->L       ? L == its->L
                      : its->width ? width_fits(code, its->pauli, L, its->width)
                                   : L <= GUESSED_L;
        if (likely && qs_code_init(&scratch, &code->scaffold, L, &other, &ignored) == QSEAM_OK &&
            strcmp(other.id, its->id) == 0)
            return L;
    }
    return 0;
}

/* For a file or a code that is not of the subdivided geometry. */
static qseam_status tell_shapes(const qs_code *code, const clues *its, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_shape own = qs_shape_of(code),
             shape = {.family = its->spacing ? QS_LAYER_CODE : QS_SUBDIVIDED,
                      .size = its->spacing ? its->spacing : its->L};
    const qs_geometry *geometry = qs_geometry_of(shape.family);
    qs_code other;
    if (!shape.size)
        return QS_BAD_INPUT(error, "it was not made for this %s", code->geometry->noun);
    bool same_scaffold =
        qs_code_of_shape(&scratch, &code->scaffold, shape, &other, error) == QSEAM_OK &&
        strcmp(other.id, its->id) == 0;
    return QS_BAD_INPUT(error,
                        "it was made for a %s of %s scaffold with %s = %" PRId64
                        ", but this is a %s with %s = %" PRId64,
                        geometry->noun, same_scaffold ? "the same" : "another", geometry->size_name,
                        shape.size, code->geometry->noun, code->geometry->size_name, own.size);
}

static qseam_status tell_difference(const qs_code *code, const clues *its, qseam_error *error) {
    if (code->spacing || its->spacing)
        return tell_shapes(code, its, error);
    uint32_t L = find_L(code, its), logicals = code->scaffold.lx.rows;
    if (L)
        return QS_BAD_INPUT(error,
                            "it was made for L = %u of the same scaffold, but this code has "
                            "L = %u",
                            L, code->L);
    bool same_size = its->qubits ? its->L == code->L && (qs_index)its->qubits == code->qubits &&
                                       its->logical_qubits == logicals
                                 : its->width && width_fits(code, its->pauli, code->L, its->width);
    if (same_size)
        return QS_BAD_INPUT(error, "it was made for a scaffold of the same size, but with other "
                                   "checks or logicals, or with those in another order");
    if (its->qubits)
        return QS_BAD_INPUT(error,
                            "it was made for another scaffold, giving [[%" PRId64 ", %" PRId64
                            "]] at L = %" PRId64 ", but this code is [[%" PRIu64 ", %u]] at L = %u",
                            its->qubits, its->logical_qubits, its->L, code->qubits, logicals,
                            code->L);
    if (its->width)
        return QS_BAD_INPUT(
            error,
            "it was made for another scaffold, whose syndromes have the width "
            "%" PRIu64 ", but this code's take %zu bytes",
            its->width,
            qs_bytes_for(qs_content_bits((qs_subject){.code = code}, QS_SYNDROMES, its->pauli)));
    return QS_BAD_INPUT(error, "it was made for another scaffold, other logicals, or an L above %d",
                        GUESSED_L);
}

qseam_status qs_expect_code(const qs_h5 *file, const char *format, const qs_code *code,
                            qseam_error *error) {
    QS_SCRATCH(scratch);
    const char *id = code->id;
    QS_TRY(qs_h5_expect(file, format, error));
    QS_TRY(qs_h5_get_text(&scratch, file, "code_id", &id, error));
    if (strcmp(id, code->id) == 0)
        return QSEAM_OK;
    if (qs_h5_has(file, "/detectors") || qs_h5_has(file, "/predictions"))
        return QS_BAD_INPUT(error,
                            "%s belongs to a detector error model; give that in place of the code",
                            file->path);
    clues its = find_clues(file, id);
    qseam_error place;
    qs_error_set(&place, "%s belongs to another code", file->path);
    return qs_error_at(tell_difference(code, &its, error), place.message, error);
}

qseam_status qs_expect_subject(const qs_h5 *file, const char *format, qs_subject subject,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    if (subject.code)
        return qs_expect_code(file, format, subject.code, error);
    const char *id = qs_subject_id(subject);
    QS_TRY(qs_h5_expect(file, format, error));
    if (strcmp(format, QS_RESULT_FORMAT) == 0)
        QS_TRY(qs_h5_get_text(&scratch, file, "code_id", &id, error));
    bool is_its_own = strcmp(id, qs_subject_id(subject)) == 0;
    if (subject.periodic)
        QS_TRY(qs_model_has_id(subject.periodic, id, &is_its_own, error));
    if (!is_its_own)
        return QS_BAD_INPUT(error, "%s was made with another model, or with a code", file->path);
    return QSEAM_OK;
}
