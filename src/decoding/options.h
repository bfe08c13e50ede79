/* Which decoder to use, and how. */
#ifndef QS_DECODING_OPTIONS_H
#define QS_DECODING_OPTIONS_H

#include "base/team.h"
#include "global/options.h"
#include "noise/noise.h"
#include "staged/options.h"

/* QS_USUAL_DECODER means that none was chosen. It becomes `staged` for a code's syndromes, and
 * `global` for anything that `staged` cannot decode. */
typedef enum qs_decoder_kind { QS_STAGED, QS_BELIEF, QS_GLOBAL, QS_USUAL_DECODER } qs_decoder_kind;

/* In the order of qs_decoder_kind, with NULL for the usual one. */
extern const char *const qs_decoder_names[];

enum { QS_MAX_ROUNDS = 10000, QS_MAX_THREADS = 1024, QS_MAX_BATCH = 1 << 24 };

/* A negative number is one that was not given. */
typedef struct qs_decoder_options {
    /* These decide the result. */
    qs_decoder_kind kind;
    qs_patch_kind patch;
    qs_outer_kind outer;
    bool has_channel;
    qs_channel channel; /* only whether it is depolarizing matters */
    double p, q;        /* as in a qs_noise */
    uint32_t rounds, tries;
    int64_t window, buffer;

    /* These do not. */
    qs_isa isa;
    uint32_t threads;
} qs_decoder_options;

qs_decoder_options qs_decoder_defaults(void);

/* What a caller asks of a decoder, beyond the form of its batches. */
typedef struct qs_demands {
    bool layers; /* shots come in layers, even if they have just one */
    bool confidence;
} qs_demands;

static inline qs_decoder_kind qs_usual_decoder(qs_subject subject, qs_demands demands) {
    return subject.stored || demands.layers ? QS_GLOBAL : QS_STAGED;
}

/* Local. Fails, and names the decoder to use, if this one cannot meet the demands. */
qseam_status qs_require_able(qs_decoder_kind kind, qs_demands demands, qseam_error *error);

/* Local. Chooses the decoder if it is the usual one, fills in what was not given, and refuses what
 * the decoder cannot do. The form's `max_shots` and `max_layers` need not be set. */
qseam_status qs_complete_options(qs_decoder_options *options, qs_subject subject,
                                 const qs_batch_form *form, qs_demands demands, qseam_error *error);

/* Collective. The global decoder sizes its parts and lanes by the threads and the instruction set,
 * and its ranks must size them alike. So where it may run, all take the least that any has. */
void qs_match_resources(qs_team *team, qs_decoder_options *options);

/* The rest take complete options. */

/* The chance of one type of error on a qubit, or a negative number if it is unknown. */
static inline double qs_flip_rate(const qs_decoder_options *options) {
    return qs_channel_flip_rate(options->channel, options->p);
}

qs_staged_options qs_staged_options_of(const qs_decoder_options *options, const qs_batch_form *form,
                                       qs_pauli pauli);
qs_global_options qs_global_options_of(const qs_decoder_options *options,
                                       const qs_batch_form *form);

#endif
