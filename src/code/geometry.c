#include "code/geometry.h"

qseam_status qs_incidence_init(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                               qs_incidence *incidence, qseam_error *error) {
    *incidence = (qs_incidence){.code = code,
                                .pauli = pauli,
                                .checks = pauli == QS_X_ERRORS ? code->z_checks : code->x_checks};
    QS_TRY(
        qs_sparse_transpose(arena, qs_logicals_for(code, pauli), &incidence->logicals_of, error));
    return code->geometry->prepare(arena, incidence, error);
}

uint32_t qs_logicals_of(const qs_incidence *incidence, qs_index qubit, const uint32_t **ascending) {
    const qs_sparse *logicals_of = &incidence->logicals_of;
    uint32_t copy_of = incidence->code->geometry->scaffold_qubit(incidence, qubit);
    *ascending = logicals_of->column + (copy_of == QS_NONE ? 0 : logicals_of->start[copy_of]);
    return copy_of == QS_NONE ? 0 : qs_sparse_weight(logicals_of, copy_of);
}
