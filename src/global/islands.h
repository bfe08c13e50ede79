/* Growth from the lit detectors alone, on a fault graph, in a time that follows their number.
 *
 * An island is some lit detectors, with the faults that explain them. Its reach is the detectors
 * that its growth looked at. Two reaches meet if they share a detector, or if one fault has a
 * detector in each. Growth is local: if the reaches of some islands do not meet, then growing them
 * in one call, or in any separate calls, gives the same islands. So ranks and windows can each take
 * some lit detectors, and need to join and grow again only the islands that turn out to meet.
 *
 * Everything here is local. */
#ifndef QS_GLOBAL_ISLANDS_H
#define QS_GLOBAL_ISLANDS_H

#include "base/word_list.h"
#include "model/graph.h"
#include "model/outcome.h"

/* Some overall numbers that another object owns. */
typedef struct qs_numbers {
    const qs_index *items;
    size_t count;
} qs_numbers;

static inline qs_numbers qs_numbers_in(const qs_word_list *list) {
    return (qs_numbers){.items = list->items, .count = list->count};
}

typedef struct qs_island {
    qs_numbers lit, reach, faults; /* in no order; the reach holds the lit detectors too */
    qs_outcome outcome;            /* the faults mean nothing unless it is QS_SOLVED */
    bool stopped;                  /* it came to a border, so only `lit` and `reach` are known */
    bool doubtful;   /* it is large enough to hide a logical error, and deserves a review */
    uint64_t length; /* of its faults together */
} qs_island;

/* An island stops growing at the first detector of its reach for which this returns true. */
typedef struct qs_border {
    bool (*holds)(const void *context, qs_index detector); /* NULL if there is no border */
    const void *context;
} qs_border;

typedef struct qs_islands {
    const qs_island *items;
    size_t count;
} qs_islands;

/* Work space, which serves one thread and any graphs. */
typedef struct qs_island_grower qs_island_grower;

qseam_status qs_island_grower_new(qs_arena *arena, qs_island_grower **grower, qseam_error *error);

/* `lit` has each detector once, in any order. The islands last until the next call, and their
 * reaches do not meet. Fails only if memory runs out. */
qseam_status qs_grow_islands(qs_island_grower *grower, const qs_graph *graph, qs_numbers lit,
                             qs_border border, qs_islands *islands, qseam_error *error);

/* A view is quiet if so few of its detectors are lit that islands stay small, and growth goes
 * first. A view that is not quiet is busy, and starts with sum-product over all its faults. */
qs_index qs_most_lit_if_quiet(const qs_graph *graph, qs_index detectors);

static inline bool qs_is_quiet(const qs_graph *graph, qs_index lit, qs_index detectors) {
    return lit <= qs_most_lit_if_quiet(graph, detectors);
}

/* Whether a quiet view is so crowded that its islands, of this length together, are in doubt though
 * none is by itself. That happens only in small views. */
bool qs_are_doubtful_together(const qs_graph *graph, qs_index lit, qs_index detectors,
                              uint64_t length);

#endif
