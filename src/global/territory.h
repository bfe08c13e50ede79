/* A part's territory is the detectors of a view that it owns. A view is divided either in space,
 * where a part owns the same detectors of every layer as it holds the bits of, or in time, where
 * it owns a stretch of whole layers. An inner detector shares no fault with another territory. So
 * an island whose reach is inner can meet only islands that have come into its own territory. */
#ifndef QS_GLOBAL_TERRITORY_H
#define QS_GLOBAL_TERRITORY_H

#include "base/mail.h"
#include "model/graph.h"
#include "model/parts.h"

/* A set of a layer's detectors, as bits. Only the pages that hold any of them take memory. */
enum { QS_PAGE_BITS = 4096 };

typedef struct qs_paged_bits {
    uint32_t *page_at; /* for each QS_PAGE_BITS detectors; page 0 is blank */
    qs_word_list pages;
} qs_paged_bits;

/* It serves one thread. */
typedef struct qs_territory {
    const qs_graph *graph;
    const qs_parts *parts;
    uint32_t part, part_count;
    qs_runs runs[QS_PAULIS]; /* from the rank's slices to numbers within a layer */

    /* The division in space, which is empty if it is never used. */
    qs_paged_bits own, inner;
    qs_word_list neighbours; /* the parts that share a fault with this one, ascending */
    /* The time of a view that is so divided, over its time on one part. The caller replaces it by
     * the largest of all parts'. */
    double cost_in_space;

    /* The division in time of the view in hand. Layers outside it go with the nearest stretch. */
    uint32_t stretches;                /* 0 if the view is divided in space */
    qs_index first, stretch_detectors; /* where the first stretch starts, and the size of each */
    qs_index first_inner, end_inner;   /* of this part's */
    qs_word_list before_and_after;     /* the parts whose stretches lie next to it */

    qs_edge *edges; /* work space */
    qs_index *adjacent;
} qs_territory;

/* Local. For one of the rank's parts, counted from 0. The graph and the parts must outlive it. */
qseam_status qs_territory_init(qs_arena *arena, const qs_graph *graph, const qs_parts *parts,
                               uint32_t number, bool only_in_time, qs_territory *territory,
                               qseam_error *error);

/* Local, and the same on all parts. Divides the layers [first, end), which have about so many lit
 * detectors, in the quickest way. */
void qs_choose_borders(qs_territory *territory, uint64_t first, uint64_t end, uint64_t lit);

/* Collective. Replaces `lit` by the territory's lit detectors, ascending, in the layers [first,
 * end), whose rows these are. */
void qs_collect_lit(const qs_territory *territory, qs_mail *mail, const qs_rows rows[QS_PAULIS],
                    uint64_t first, uint64_t end, qs_word_list *lit);

/* The rest is local. */

/* Fills `territory->adjacent` with the detectors that share a fault with this one, and returns
 * their number. Some may come twice, and the detector itself may be among them. */
uint32_t qs_list_adjacent(const qs_territory *territory, const qs_graph *graph, qs_index detector);

static inline bool qs_paged_bit(const qs_paged_bits *bits, qs_index at) {
    const uint64_t *page = bits->pages.items + (size_t)bits->page_at[at / QS_PAGE_BITS] * 64;
    return page[at % QS_PAGE_BITS / 64] >> at % 64 & 1;
}

static inline bool qs_is_inner(const qs_territory *territory, qs_index detector) {
    if (territory->stretches)
        return detector >= territory->first_inner && detector < territory->end_inner;
    return qs_paged_bit(&territory->inner, detector % territory->graph->detectors_a_layer);
}

uint32_t qs_owner_of(const qs_territory *territory, qs_index detector);

static inline const qs_word_list *qs_neighbours_of(const qs_territory *territory) {
    return territory->stretches ? &territory->before_and_after : &territory->neighbours;
}

static inline bool qs_is_own(const qs_territory *territory, qs_index detector) {
    if (territory->stretches)
        return qs_owner_of(territory, detector) == territory->part;
    return qs_paged_bit(&territory->own, detector % territory->graph->detectors_a_layer);
}

#endif
