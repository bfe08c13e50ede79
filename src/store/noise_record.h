/* The attributes in which a shots file records its noise. These functions are local. */
#ifndef QS_STORE_NOISE_RECORD_H
#define QS_STORE_NOISE_RECORD_H

#include "options/options.h"
#include "store/shots_file.h"

qseam_status qs_noise_write(const qs_h5 *file, qs_subject subject, const qs_noise *noise,
                            qseam_error *error);

/* Overwrites the parts of the noise that the file records, apart from its cycles. Returns whether
 * it has a seed, and values that a sampler can take. */
bool qs_noise_read(const qs_h5 *file, qs_noise *noise);

/* Takes the file's circuit, if it has one and the options name none. */
qseam_status qs_assume_circuit_of_shots(qs_shots_file *shots, qs_decoder_options *options,
                                        qseam_error *error);

/* Takes the channel, p and q from the file where the options do not give them. Fails if the decoder
 * needs a rate that neither has. Attributes that make no sense add to the file's warnings. */
qseam_status qs_assume_noise_of_shots(qs_shots_file *shots, qs_decoder_options *options,
                                      qseam_error *error);

#endif
