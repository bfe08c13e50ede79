/* Checking a caller's structs, and turning them into the inner ones. NULL gives the defaults. */
#ifndef QS_API_ARGUMENTS_H
#define QS_API_ARGUMENTS_H

#include "api/handles.h"

/* Goes first in a public function. If the caller passed a NULL error, messages go to a
 * temporary. */
#define QS_ALLOW_NULL(error) ((error) = (error) ? (error) : &(qseam_error){""})

/* Refuses a NULL argument, by its name in the public header. */
#define QS_PRESENT(argument, error)                                                                \
    ((argument) ? QSEAM_OK : QS_BAD_INPUT(error, "the argument `%s` is NULL", #argument))
#define QS_REQUIRE(argument, error) QS_TRY(QS_PRESENT(argument, error))

/* Copies a struct that starts with its size over one that holds the defaults, so fields that the
 * caller's headers lacked keep theirs. Such a struct must never end in padding, where a later
 * field would find an older caller's garbage. */
qseam_status qs_adopt(const char *name, void *defaults, const void *given, qseam_error *error);

qseam_status qs_matrix_from(qs_arena *arena, const qseam_matrix *given, uint32_t longest_side,
                            qs_sparse *sparse, qseam_error *error);

/* The subject is a code, and gets the noise's circuit if there is one. */
qseam_status qs_noise_from(qs_arena *arena, const qseam_noise *given, qs_noise *noise,
                           qs_subject *subject, qseam_error *error);
qseam_status qs_method_from(const qseam_method *given, qseam_method *method, qseam_error *error);
qseam_status qs_options_from(const qseam_method *given, qs_decoder_options *options,
                             qseam_error *error);
qseam_status qs_job_from(const qseam_job *given, qseam_job *job, qseam_error *error);
qseam_status qs_batch_from(const qseam_batch *given, qseam_batch *batch, qseam_error *error);
qseam_status qs_pauli_from(qseam_errors errors, qs_pauli *pauli, qseam_error *error);

qseam_status qs_shape_from(const char *geometry, int64_t size, qs_shape *shape, qseam_error *error);

#endif
