/* Light logical errors, from which a search for failing errors can start. They are found without
 * the decoder and the populations, so they can check both. Everything here is local. */
#ifndef QS_STUDY_SPLITTING_LOGICALS_H
#define QS_STUDY_SPLITTING_LOGICALS_H

#include "study/splitting/events.h"

typedef struct qs_logicals {
    qs_list *items;
    size_t count, capacity;
} qs_logicals;

/* Each one lights no detector, and flips an observable. `code` is the graph's, or NULL if it has
 * none. They come lightest first, and depend on the arguments alone. */
qseam_status qs_find_logicals(qs_arena *arena, const qs_events *events, const qs_code *code,
                              qs_logicals *logicals, qseam_error *error);

#endif
