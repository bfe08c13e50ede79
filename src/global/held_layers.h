/* The layers that a rank holds of some shots, and how far each shot has been committed. Together
 * with the outputs, that is all that is remembered from one range of layers to the next. */
#ifndef QS_GLOBAL_HELD_LAYERS_H
#define QS_GLOBAL_HELD_LAYERS_H

#include "global/window_plan.h"
#include "model/parts.h"

/* It is the same on all ranks, but for the weight. All but the last four count layers. */
typedef struct qs_shot_progress {
    uint64_t first; /* the layer in the shot's first row */
    uint64_t cut;   /* the detectors below it are explained for good */
    uint64_t buffer;
    uint64_t history; /* reviews cannot look below it */
    /* Of the last view, if it was exact: its top, and the end of the islands that it committed. An
     * island that joins the two comes too late. */
    uint64_t top, committed_end;
    uint64_t doubt_end; /* of the doubtful islands that have been committed */
    uint64_t forced_cuts;
    uint64_t heaviest;   /* the length of a committed island that needed no review */
    double odds_against; /* that reviews have found */
    int64_t weight;      /* of the rank's committed faults, in QS_WEIGHT_UNITS */
} qs_shot_progress;

/* Each shot has `plan.capacity` rows of each kind. Those of a type that the form lacks are absent.
 */
typedef struct qs_held_layers {
    const qs_parts *parts;
    const qs_graph *graph;
    qs_batch_form form;
    qs_window_plan plan;
    bool can_be_quiet, can_be_busy;

    qs_rows pending[QS_PAULIS]; /* from the cut on: the detectors that are still to be explained */
    qs_rows explained[QS_PAULIS]; /* those that committed faults flip; absent without reviews */
    qs_rows erasures[QS_PAULIS];
    /* For each row, how many detectors were lit in the whole shot up to and with its layer. A
     * layer with an erasure counts as more than any quiet view has. */
    uint64_t *lit_so_far;
    qs_shot_progress *progress;

    uint64_t come; /* how many layers of each shot have been added */
    bool ended;
    uint64_t *counts; /* work space */
} qs_held_layers;

typedef enum qs_view_kind { QS_NO_VIEW, QS_QUIET_VIEW, QS_BUSY_VIEW } qs_view_kind;

/* The layers [cut, top). The last view of a shot is closed, and its next cut is its top. */
typedef struct qs_view {
    qs_view_kind kind;
    uint64_t cut, next_cut, top;
    bool is_last;
    /* These two are known only if views can be quiet. */
    bool has_erasures;
    uint64_t lit; /* about how many of its detectors are */
} qs_view;

/* Local. The caller sets the first six fields, and checks the arena afterwards. */
void qs_allocate_held_layers(qs_arena *arena, qs_held_layers *held);

/* Local. Forgets the shots before these. */
void qs_start_held_shots(qs_held_layers *held, size_t shots);

/* Collective. Adds as many of the batches' layers as there is room for, from layer `come` of the
 * shots on. That is at least one, unless some shot has a view to decode. */
void qs_add_layers(qs_held_layers *held, const qs_batch batches[QS_PAULIS], qs_layer_range layers);

/* Local, and the same on all ranks. There is none while the shot needs more layers, or once it is
 * done. */
qs_view qs_next_view(const qs_held_layers *held, size_t shot);

static inline size_t qs_held_row(const qs_held_layers *held, size_t shot, uint64_t layer) {
    return shot * held->plan.capacity + (layer - held->progress[shot].first);
}

#endif
