/* The ranks of a collective call may be given different arguments, by design or by mistake. They
 * compare them first, since ranks that took different paths would wait for each other forever. */
#ifndef QS_JOB_AGREEMENT_H
#define QS_JOB_AGREEMENT_H

#include "base/team.h"
#include "options/options.h"

typedef struct qs_argument {
    const char *name; /* for the message */
    uint64_t value;
} qs_argument;

static inline uint64_t qs_bits_of(double number) {
    uint64_t bits = 0;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

/* Collective. Fails on every rank unless each argument has the same value on all of them. */
qseam_status qs_require_same(qs_team *team, const qs_argument *arguments, size_t count,
                             qseam_error *error);

/* Collective. The same for the code or model, and for the decoder's options if they are given. */
qseam_status qs_require_same_problem(qs_team *team, qs_subject subject,
                                     const qs_decoder_options *options, qseam_error *error);

/* Collective. Turns on, for all ranks, what any of them asks for. The rest must be the same. */
qseam_status qs_agree_on_job(qs_team *team, qseam_job *job, qseam_error *error);

#endif
