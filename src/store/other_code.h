/* Saying how the code that a file was made for differs from the one at hand. All local. */
#ifndef QS_STORE_OTHER_CODE_H
#define QS_STORE_OTHER_CODE_H

#include "model/subject.h"
#include "store/data_file.h"

/* As qs_h5_expect, but it says what differs. */
qseam_status qs_expect_code(const qs_h5 *file, const char *format, const qs_code *code,
                            qseam_error *error);

/* The same for a stored model too. Its results must be its own, but its shots may have been sampled
 * from any model of the same width. */
qseam_status qs_expect_subject(const qs_h5 *file, const char *format, qs_subject subject,
                               qseam_error *error);

/* For a file that names no code. If syndromes have a width that this code's lack, but that fits
 * another L or the other type of error, this adds so to the message. */
void qs_hint_at_width(const qs_code *code, qs_pauli pauli, uint64_t width, qseam_error *error);

/* Likewise if detectors have a width that the model's lack, this adds the likely reason. */
void qs_hint_at_model(qs_subject model, uint64_t width, qseam_error *error);

#endif
