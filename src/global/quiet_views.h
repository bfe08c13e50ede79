/* One part's share of decoding a quiet view: growing its islands, deciding whether the buffer is
 * large enough, reviewing what is in doubt, and committing. window_plan.h has the picture.
 *
 * An island that begins in the window is committed whole, even where it extends into the buffer. So
 * the answer is that of the whole shot, unless an island joins the committed ones to the top. Such
 * a cut is forced, and is counted. Then the island's faults below the cut are committed, and the
 * next view explains what they leave. */
#ifndef QS_GLOBAL_QUIET_VIEWS_H
#define QS_GLOBAL_QUIET_VIEWS_H

#include "global/held_layers.h"
#include "global/review.h"

/* It serves one thread. */
typedef struct qs_quiet_decoder qs_quiet_decoder;

typedef struct qs_quiet_settings {
    qs_team *team;     /* its ranks are the parts */
    uint32_t part;     /* among the rank's own */
    bool only_in_time; /* views are never divided in space */
    qs_review_settings review;
} qs_quiet_settings;

/* Collective over the parts. The decoder allocates from the arena as it works, and keeps `held`. */
qseam_status qs_quiet_decoder_new(qs_arena *arena, qs_held_layers *held, qs_quiet_settings settings,
                                  qs_quiet_decoder **decoder, qseam_error *error);

/* Collective over the parts. Moves the shot on, or else enlarges its buffer. The rank's faults are
 * XORed into the batches' predictions. Returns false on all parts if any had failed before the
 * view could be committed. */
bool qs_decode_quiet_view(qs_quiet_decoder *decoder, const qs_batch batches[QS_PAULIS], size_t shot,
                          qs_view view);

/* Collective over the parts. Reviews all of the solver's faults in a busy view, of which this part
 * brings some. Commits the changes that lie below the next cut, as the solver has its faults. */
void qs_review_busy_view(qs_quiet_decoder *decoder, const qs_batch batches[QS_PAULIS], size_t shot,
                         qs_view view, qs_numbers faults);

/* Local. This part's own failure, which lasts. */
qseam_status qs_quiet_status(const qs_quiet_decoder *decoder, qseam_error *error);

/* Local. The time that this part has spent on reviews, without waiting. */
double qs_reviewing_seconds(const qs_quiet_decoder *decoder);

#endif
