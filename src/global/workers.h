/* A rank's threads, each with a solver. They decode one window of some shots, and commit the faults
 * of its first layers to the shots' outputs. */
#ifndef QS_GLOBAL_WORKERS_H
#define QS_GLOBAL_WORKERS_H

#include "global/options.h"
#include "global/solver.h"
#include "model/graph.h"
#include "model/parts.h"

typedef struct qs_workers {
    const qs_parts *parts;
    qs_parts solved_parts; /* the same, but of a stored model's pure faults if it has such */
    qs_solver_settings settings;
    qs_batch_form form;
    uint32_t count;
    struct qs_worker *workers;
} qs_workers;

/* A rank's faults of one shot's window, in the numbers of the subject's graph. */
typedef struct qs_found_faults {
    qs_arena *arena; /* the list's own */
    qs_word_list faults;
} qs_found_faults;

typedef struct qs_window_task {
    const qs_batch *batches; /* for their outputs; one for each type of error */
    size_t shots;
    qs_layers layers;
    /* The faults of this many layers are final. Under an open top, the measurement faults that lead
     * out of the last of them flip the observed detectors of the next layer. */
    uint32_t committed;
    bool follows_another; /* window of the same shots */
    qs_observed observed[QS_PAULIS];
    uint32_t tries; /* at most the options' */

    /* If not NULL, each shot's faults of all the window's layers are appended to its entry. The
     * form must have corrections, though the batches need not. */
    qs_found_faults *found;
    const qs_graph *graph;
    uint64_t first_layer;
} qs_window_task;

/* Collective. The workers must stay where they are. */
qseam_status qs_workers_init(qs_arena *arena, const qs_parts *parts,
                             const qs_global_options *options, const qs_batch_form *form,
                             qs_workers *workers, qseam_error *error);

/* Collective. XORs this rank's faults into the predictions and corrections, and lowers the
 * confidence to this window's. A shot keeps the outcome of its first unsolved window. */
qseam_status qs_workers_run(qs_workers *workers, const qs_window_task *task, qseam_error *error);

/* Local. Must be called before shots whose priors may differ from the last ones'. */
void qs_workers_forget_priors(qs_workers *workers);

/* Local. The time that the first thread has spent on sum-product. */
double qs_workers_weighing_seconds(const qs_workers *workers);

#endif
