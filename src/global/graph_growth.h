/* Growth with elimination (growth.h) on a fault graph, where lengths come from the faults' chances
 * alone. It notes which detectors belong to one island, and islands.c then sorts them out. */
#ifndef QS_GLOBAL_GRAPH_GROWTH_H
#define QS_GLOBAL_GRAPH_GROWTH_H

#include "global/islands.h"
#include "global/lone_faults.h"
#include "global/rows.h"

/* What has become of a seen detector. */
typedef struct qs_detector_state {
    uint32_t first_edge; /* once its row is open: where its faults start in `opened_edges` */
    /* In an island's root. The island grows no further if either is set. */
    uint8_t outcome;
    bool stopped;
} qs_detector_state;

/* What an open fault was before growth shortened it. */
typedef struct qs_opened_fault {
    qs_index number;
    uint32_t length;
    uint32_t detector; /* the name of the one that opened it */
} qs_opened_fault;

/* A tight fault, with what decides its turn. */
typedef struct qs_tight_turn {
    qs_index number;
    int32_t length;
    uint32_t position;
} qs_tight_turn;

typedef struct qs_graph_growth {
    qs_growth rows; /* its rows are named as in `seen` */
    qs_team alone;
    const qs_graph *graph;
    qs_border border;

    qs_seen_detectors seen;
    size_t lit_count;          /* the first of `seen` */
    qs_lone_fault *lone;       /* for each lit detector; one that has woken is lone no more */
    qs_detector_state *states; /* for each seen detector */
    qs_opened_fault *opened;   /* beside `rows.faults` */
    qs_list opened_edges;      /* positions in `rows.faults` */
    qs_list waking;            /* lone detectors that a row has opened next to, in this step */
    qs_tight_turn *turns;
    qs_graph_room room;
    size_t lone_capacity, state_capacity, row_at_capacity, opened_capacity, turn_capacity;
    size_t edge_capacity, detector_capacity, name_capacity;
} qs_graph_growth;

void qs_graph_growth_init(qs_arena *arena, qs_graph_growth *growth);

/* Local. Forgets the last growth, and grows from these detectors to the end. The solution is the
 * lone faults and the chosen ones. Check the arena afterwards. */
void qs_grow_on_graph(qs_graph_growth *growth, const qs_graph *graph, qs_numbers lit,
                      qs_border border);

#endif
