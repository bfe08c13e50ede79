/* The one interface to all decoders, as a rank of a team sees it. A caller fills the inputs of
 * `batches`, calls qs_decode, and reads their outputs, without knowing which decoder runs. */
#ifndef QS_DECODING_DECODER_H
#define QS_DECODING_DECODER_H

#include "model/parts.h"
#include "options/options.h"
#include "staged/decoder.h"

/* ---- Choosing a decoder. Nothing here needs the form's `max_shots` and `max_layers`. */

typedef struct qs_abilities {
    bool models, layers, priors;
    bool any_geometry; /* and not just subdivided codes */
    bool confidence, weights;
    bool both_types_jointly; /* under depolarizing noise, and given some rounds */
    bool obeys_certainty;    /* a chance of 0 or 1 binds its corrections */
    bool needs_equal_ranks;  /* in their threads and instruction set */
    /* Raised by each release that changes the decoder's answers, so that no run mixes the old with
     * the new. It is 0 for a decoder that answers as it first did. */
    unsigned revision;
} qs_abilities;

const qs_abilities *qs_abilities_of(const qs_decoder_options *options);

/* Local. If the options name no decoder, takes the first that can decode such shots. Fails, and
 * names one to use, if the decoder cannot do what the form asks for. */
qseam_status qs_choose_decoder(qs_decoder_options *options, qs_subject subject,
                               const qs_batch_form *form, qseam_error *error);

/* Local. Does that, and fills in the options that were not given. */
qseam_status qs_complete_options(qs_decoder_options *options, qs_subject subject,
                                 const qs_batch_form *form, qseam_error *error);

/* Local. If the options name a circuit, gives it to a subject that is a code. */
qseam_status qs_add_circuit_of_options(qs_arena *arena, const qs_decoder_options *options,
                                       qs_subject *subject, qseam_error *error);

/* Collective. If a decoder that needs equal ranks may run, all take the least threads and
 * instruction set that any has. */
void qs_match_resources(qs_team *team, qs_decoder_options *options);

/* Whether X and Z errors inform each other. The options must be complete. */
bool qs_decodes_jointly(const qs_decoder_options *options, const qs_batch_form *form);

/* ---- Decoding */

/* What a decoder spends its time on. The stages of the staged decoders come first. */
typedef enum qs_activity {
    QS_WEIGHING = QS_STAGES,
    QS_GROWING,
    QS_REVIEWING,
    QS_WAITING, /* for other ranks, which the three before it leave out */
    QS_ACTIVITIES
} qs_activity;

/* One rank's, so far. */
typedef struct qs_decoder_totals {
    double seconds[QS_ACTIVITIES];
    uint64_t inverted_regions;
    uint64_t forced_cuts;                /* in the finished shots, and the same on all ranks */
    uint64_t exchanges, bytes_exchanged; /* as a qs_team counts them */
} qs_decoder_totals;

#define QS_FORCED_CUT_WARNING                                                                      \
    "a window had to be cut where islands crossed its buffer, so whole shots might decode "        \
    "otherwise; a larger buffer makes that rarer and less harmful"

typedef struct qs_decoder {
    qs_subject subject;
    const struct qs_operations *operations;
    qs_decoder_options options;
    qs_batch_form form;
    const qs_parts *parts[QS_PAULIS]; /* whose slices the batches hold */
    qs_batch batches[QS_PAULIS];
    /* For shots of several layers: the XOR of each one's detectors so far, which is also its latest
     * outcomes. */
    qs_rows net_syndromes[QS_PAULIS];
    qs_decoder_totals totals;
    void *state; /* known only to the decoder's operations */
} qs_decoder;

/* Collective. The options must be complete. */
qseam_status qs_decoder_init(qs_arena *arena, qs_subject subject, const qs_decoder_options *options,
                             const qs_batch_form *form, qs_team *team, qs_decoder *decoder,
                             qseam_error *error);

/* Collective. Decodes some layers of the first `shots` shots of the batches. A shot's layers must
 * come in order, and its outputs are complete after the last. Where the form says that the rows
 * hold measurements, they are turned into detectors. */
qseam_status qs_decode(qs_decoder *decoder, size_t shots, qs_layer_range layers,
                       qseam_error *error);

/* Local. How many layers of an unfinished shot its prediction so far accounts for. The decoder must
 * be one that takes layers. */
uint64_t qs_committed_layers(const qs_decoder *decoder, size_t shot);

/* For drawing the stages, of a decoder that has them. */
const qs_subdomain *qs_subdomain_of_stages(const qs_decoder *decoder, qs_pauli pauli);

/* Some rows that a decoder keeps for each shot from one range of layers to the next. */
typedef struct qs_kept_rows {
    const qs_slice *slice; /* NULL for whole rows, which all ranks have */
    qs_index bits;
    size_t rows_a_shot;
    qs_rows rows;
} qs_kept_rows;

enum { QS_MOST_KEPT_ROWS = 12 * QS_PAULIS };

/* Local. Lists all that the decoder keeps, and returns the length of the list. Another
 * decoder with the same options can go on from those rows, whatever its ranks and batches. */
size_t qs_list_kept_rows(const qs_decoder *decoder, qs_kept_rows kept[QS_MOST_KEPT_ROWS]);

#endif
