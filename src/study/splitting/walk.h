/* Random walks among the errors that a decoder gets wrong.
 *
 * A move proposes a change that would leave the noise as it is, and is kept only if the error still
 * fails. So a walk visits each failing error in proportion to its chance. There are three moves:
 *
 *     shift     some hits step to events beside them, which reshapes the failure
 *     redraw    a share of all the noise is drawn afresh, so that hits come and go anywhere
 *     renew     a stretch of the events is drawn afresh; where the failure keeps to a few layers,
 *               this replaces much of the harmless noise at once
 *
 * Everything here is local. */
#ifndef QS_STUDY_SPLITTING_WALK_H
#define QS_STUDY_SPLITTING_WALK_H

#include "base/map.h"
#include "study/splitting/events.h"

enum { QS_JUDGED_AT_ONCE = 64 };

/* All that splitting needs of a decoder. It is given up to that many errors at once. */
typedef struct qs_judge {
    qseam_status (*fails)(void *context, const qs_list *errors, size_t count, bool *failed,
                          qseam_error *error);
    void *context;
} qs_judge;

/* One thread's means of working on errors. Set the first three fields, and zero the rest. */
typedef struct qs_walker {
    qs_arena *arena;
    const qs_events *events;
    qs_judge judge;

    qs_random random;
    uint64_t decodes;
    qs_map verdicts; /* by the hash of an error */
} qs_walker;

/* Starts a piece of work whose course and count of decodes depend on nothing before it. */
void qs_walker_restart(qs_walker *walker, qs_random random);

/* Decodes, in one batch, the errors that have not been decoded since the restart. */
qseam_status qs_judge_errors(qs_walker *walker, const qs_list *errors, size_t count, bool *failed,
                             qseam_error *error);

typedef enum qs_move { QS_SHIFT, QS_REDRAW, QS_RENEW, QS_MOVES } qs_move;

/* Some failing errors that walk side by side. Zero what is not set. */
typedef struct qs_walk {
    qs_arena *arena; /* that the errors' memory is from */
    qs_list *errors;
    size_t count;
    double scale;
    double *shares; /* how much of an error each move changes */

    uint32_t moves; /* that each error has made */
    double tried[QS_MOVES], kept[QS_MOVES];
    qs_list *proposals;
    bool *failed;
} qs_walk;

qseam_status qs_start_walk(qs_walker *walker, qs_walk *walk, qseam_error *error);

/* The two halves of a move: making a proposal of a copy of an error, and taking its verdict. Check
 * the arena in between. */
void qs_change_hits(qs_walker *walker, const qs_walk *walk, qs_move move, qs_list *hits);
void qs_end_move(qs_walk *walk, qs_move move, size_t number, qs_list *proposal, bool failed);

/* Makes that many more moves with each error. */
qseam_status qs_walk_on(qs_walker *walker, qs_walk *walk, uint32_t moves, qseam_error *error);

/* Changes the shares, so that a later walk keeps neither too few of its moves nor too many. */
void qs_tune_shares(const qs_walk *walk);

/* The share to take next, if this one left the part `kept` of errors failing. */
double qs_tuned_share(double share, double kept, double wanted);

/* Drops each hit with the chance `share`. */
void qs_thin_hits(qs_random *random, double share, qs_list *hits);

/* Check the arena afterwards. */
void qs_copy_hits(qs_arena *arena, const qs_list *from, qs_list *to);

#endif
