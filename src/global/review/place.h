/* A place is some faults of a graph, copied into arrays with short numbers, so that sets of them
 * can be weighed and compared quickly. Faults keep their order. Everything here is local. */
#ifndef QS_GLOBAL_REVIEW_PLACE_H
#define QS_GLOBAL_REVIEW_PLACE_H

#include "base/list.h"
#include "base/word_list.h"
#include "model/graph.h"

/* Weights are added as whole numbers, so that their order cannot matter. This many make 1. */
enum { QS_WEIGHT_UNIT = 1024 };

static inline int64_t qs_in_weight_units(double weight) {
    return (int64_t)floor(weight * QS_WEIGHT_UNIT + 0.5);
}

typedef struct qs_place_fault {
    int32_t weight; /* of happening alone */
    bool is_on_rim; /* it has a partner outside the place, which its weight here ignores */
    uint32_t first_detector, first_pair; /* its lists end where the next fault's start */
    uint64_t observables;                /* as qs_graph_observable_hash gives them */
    /* The chance that it happens alone or with a partner outside the place, and with any at all. */
    double unpaired_chance, chance;
} qs_place_fault;

/* Two partners in the place. Each has the pair in its list, with itself first. */
typedef struct qs_place_pair {
    uint32_t fault, partner;
    int32_t
        saving; /* how much lighter they are together than apart, since one mixed fault will do */
    float mixed_chance;
    qs_index mixed;
} qs_place_pair;

/* Set `arena` and zero the rest. */
typedef struct qs_place {
    qs_arena *arena;
    double logical_weight;  /* the graph's */
    qs_word_list numbers;   /* of the faults in the graph, ascending */
    qs_place_fault *faults; /* with one more at the end */
    qs_list detectors;      /* of each fault in turn */
    uint32_t detector_count;
    qs_place_pair *pairs;
    size_t pair_count;
    qs_map fault_at, detector_at; /* from the graph's numbers */

    qs_index *detector_room;
    qs_partner *partner_room;
    uint32_t *observable_room;
    size_t fault_capacity, pair_capacity, detector_capacity, partner_capacity, observable_capacity;
} qs_place;

/* Makes the place hold the faults that the caller has put in `numbers`, in any order and with any
 * repeats. Fails only if memory runs out. */
qseam_status qs_fill_place(qs_place *place, const qs_graph *graph, qseam_error *error);

/* Makes `found` the place's numbers of those of some faults that it holds. */
void qs_find_in_place(const qs_place *place, const qs_index *faults, size_t count, qs_list *found);

#define QS_EACH_DETECTOR_IN_PLACE(at, place, fault)                                                \
    for (uint32_t at = (place)->faults[fault].first_detector;                                      \
         (at) < (place)->faults[(fault) + 1].first_detector; (at)++)

#define QS_EACH_PAIR_IN_PLACE(at, place, fault)                                                    \
    for (uint32_t at = (place)->faults[fault].first_pair;                                          \
         (at) < (place)->faults[(fault) + 1].first_pair; (at)++)

#endif
