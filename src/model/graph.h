/* A fault graph is a whole fault model, in overall numbers, that any rank can ask about any place.
 * Its answers come from arithmetic, or from one period of a table, so it costs next to no memory
 * however large the shot is. Work that follows the lit detectors uses a graph. Work that visits
 * every fault uses a qs_model, which is one part's share laid out in arrays.
 *
 * Faults happen independently. A mixed fault does just what two pure faults, its halves, would do
 * together, as a Y error does. Those two are partners. Detectors list their pure faults alone,
 * since these can explain whatever the mixed ones can.
 *
 * Detectors and faults come in layers, which are cycles or any other slices of time:
 *
 *     detector = layer * detectors_a_layer + number within the layer
 *     fault    = layer * faults_a_layer    + number within the layer
 *
 * A fault's detectors lie in its own layer and the `span` layers after it. Numbers may have gaps: a
 * fault that does not exist has the chance 0, and a detector that does not exist has no faults.
 *
 * Everything here is local, and threads may share a graph. */
#ifndef QS_MODEL_GRAPH_H
#define QS_MODEL_GRAPH_H

#include "base/logarithm.h"
#include "base/map.h"
#include "code/geometry.h"
#include "code/sector.h"

#include <float.h>
#include <math.h>

/* A weight is ln((1 - chance) / chance), and a length is its size in these units. */
enum { QS_LENGTH_UNIT = 64 };

typedef struct qs_partner {
    qs_index fault, mixed; /* the other half, and the fault that the two make */
} qs_partner;

/* A fault of a circuit can spread to many qubits. */
enum { QS_MOST_CORRECTION_BITS = 32 };

/* A bit in the rows of one type of error. */
typedef struct qs_typed_bit {
    qs_pauli pauli;
    qs_index bit;
} qs_typed_bit;

typedef struct qs_graph qs_graph;

/* Those that return a count fill that many places of their last argument, in an order that depends
 * on the graph alone. All but `edges` and `partners` take mixed faults too. */
typedef struct qs_graph_operations {
    uint32_t (*edges)(const qs_graph *graph, qs_index detector, qs_edge *edges);
    uint32_t (*detectors)(const qs_graph *graph, qs_index fault, qs_index *ascending);
    uint32_t (*observables)(const qs_graph *graph, qs_index fault, uint32_t *observables);
    /* Of this very fault, without the mixed ones that it is half of. */
    double (*chance)(const qs_graph *graph, qs_index fault);
    /* Of the error that a correction names for the fault, where several errors were merged into it.
     * NULL if that is always `chance`. */
    double (*named_chance)(const qs_graph *graph, qs_index fault);
    /* NULL if there are no mixed faults. */
    uint32_t (*partners)(const qs_graph *graph, qs_index fault, qs_partner *partners);
    /* Whether a hyperedge does just what two ordinary edges do, which lie side by side and so are
     * not both on a shortest path. It may be NULL. */
    bool (*is_no_shortcut)(const qs_graph *graph, qs_index fault);
    /* The bits that the fault flips in a correction: none for a wrong outcome, two for a Y. */
    uint32_t (*correction_bits)(const qs_graph *graph, qs_index fault,
                                qs_typed_bit bits[QS_MOST_CORRECTION_BITS]);
} qs_graph_operations;

struct qs_graph {
    const qs_graph_operations *operations;
    const void *source; /* what the operations compute from */

    /* QS_ANY_LAYERS while a stream's end is unknown. A caller may copy the graph and set it later,
     * which changes no answer about layers more than `span` + 1 below the end. */
    uint64_t layers;
    uint32_t span;
    qs_index detectors_a_layer, faults_a_layer;

    /* A graph may hold both types of error. Then those of X errors come first among a layer's
     * detectors, and among the observables. A stored model counts as X errors. */
    qs_index detectors_of_type[QS_PAULIS]; /* in a layer */
    uint32_t observables_of_type[QS_PAULIS];

    uint32_t most_edges, most_detectors, most_partners; /* that one call returns */

    /* Where pure faults seldom happen alone, as with heralded erasures or biased noise, their
     * lengths are a poor guide. Then every answer of growth is in doubt. */
    bool is_strongly_mixed;

    /* About the weight of the lightest set of pure faults that flips an observable and lights
     * nothing, counted by their lengths. Too low a value costs time, and too high a one accuracy.
     * 0 is always safe. */
    double logical_weight;

    /* Some pure fault's chance is above 1/2. Growth takes faults to be absent unless detectors say
     * otherwise, so those must be flipped before it starts. */
    bool has_likely_faults;
};

static inline uint32_t qs_graph_observables(const qs_graph *graph) {
    return graph->observables_of_type[QS_X_ERRORS] + graph->observables_of_type[QS_Z_ERRORS];
}

/* Where a detector lies in the rows of its layer, and an observable in those of predictions. */
static inline qs_typed_bit qs_bit_among_types(qs_index number, qs_index of_x_errors) {
    return number < of_x_errors ? (qs_typed_bit){.pauli = QS_X_ERRORS, .bit = number}
                                : (qs_typed_bit){.pauli = QS_Z_ERRORS, .bit = number - of_x_errors};
}

static inline qs_typed_bit qs_bit_of_detector(const qs_graph *graph, qs_index detector) {
    return qs_bit_among_types(detector % graph->detectors_a_layer,
                              graph->detectors_of_type[QS_X_ERRORS]);
}

static inline qs_typed_bit qs_bit_of_observable(const qs_graph *graph, uint32_t observable) {
    return qs_bit_among_types(observable, graph->observables_of_type[QS_X_ERRORS]);
}

/* A hash of the observables that a fault flips, such that the hashes of several faults XOR to that
 * of their sum. `room` has a place for each observable. */
static inline uint64_t qs_graph_observable_hash(const qs_graph *graph, qs_index fault,
                                                uint32_t *room) {
    uint64_t hash = 0;
    for (uint32_t i = graph->operations->observables(graph, fault, room); i-- > 0;)
        hash ^= room[i] < 64 ? UINT64_C(1) << room[i] : qs_scramble(qs_scramble(room[i]) >> 7);
    return hash;
}

/* The same bits on every processor. It is infinite for a chance of exactly 0 or 1. */
static inline double qs_weight_of(double chance) {
    if (chance <= 0 || chance >= 1)
        return chance <= 0 ? INFINITY : -INFINITY;
    return qs_log_one_minus(chance) - qs_log(fmax(chance, DBL_MIN));
}

/* The same, but a certain fault's is 750 or -750, which is beyond that of any other double. */
static inline double qs_finite_weight_of(double chance) {
    return fmin(fmax(qs_weight_of(chance), -750), 750);
}

/* For a chance that is neither 0 nor 1. No length is 0. */
static inline uint32_t qs_length_of(double chance) {
    return (uint32_t)fmax(1, floor(fabs(qs_weight_of(chance)) * QS_LENGTH_UNIT + 0.5));
}

#endif
