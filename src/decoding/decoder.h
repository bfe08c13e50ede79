/* The one interface to all decoders, as a rank of a team sees it. A caller fills the inputs of
 * `batches`, calls qs_decode, and reads their outputs, without knowing which decoder runs. */
#ifndef QS_DECODING_DECODER_H
#define QS_DECODING_DECODER_H

#include "decoding/options.h"
#include "global/decoder.h"
#include "staged/decoder.h"

/* What a decoder spends its time on. The stages of the staged decoders come first. */
typedef enum qs_activity { QS_WEIGHING = QS_STAGES, QS_GROWING, QS_ACTIVITIES } qs_activity;

/* The staged decoders divide each type of error among the ranks in its own way. */
typedef struct qs_staged_type {
    qs_ownership owners;
    qs_subdomain subdomain;
    qs_staged_decoder decoder;
} qs_staged_type;

typedef struct qs_decoder {
    qs_decoder_options options;
    qs_batch_form form;
    const qs_parts *parts[QS_PAULIS]; /* whose slices the batches hold */
    qs_batch batches[QS_PAULIS];
    /* For shots of several layers: the XOR of each one's detectors so far, which is also its latest
     * outcomes. */
    qs_rows net_syndromes[QS_PAULIS];

    qs_staged_type *staged[QS_PAULIS];
    qs_global_decoder *global;
    double global_seconds;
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

/* Local. This rank's totals so far. */
double qs_decoder_seconds(const qs_decoder *decoder, qs_activity activity);
uint64_t qs_decoder_inverted_regions(const qs_decoder *decoder);

/* Some rows that a decoder keeps for each shot from one range of layers to the next. */
typedef struct qs_kept_rows {
    const qs_slice *slice; /* NULL for whole rows, which all ranks have */
    qs_index bits;
    size_t rows_a_shot;
    qs_rows rows;
} qs_kept_rows;

enum { QS_MOST_KEPT_ROWS = 7 * QS_PAULIS };

/* Local. Lists all that the global decoder keeps, and returns the length of the list. Another
 * decoder with the same options can go on from those rows, whatever its ranks and batches. */
size_t qs_list_kept_rows(const qs_decoder *decoder, qs_kept_rows kept[QS_MOST_KEPT_ROWS]);

#endif
