/* A detour of a fault is up to three others that together flip just what it does. With the fault
 * they make a short loop, and toggling that leaves an answer in its class.
 *
 * Detours find the lighter answers close by that tries have missed, above all those that need a
 * change on both sides of a model at once.
 *
 * Everything here is local. If memory runs out the answers are wrong, and the arena remembers why.
 */
#ifndef QS_GLOBAL_REVIEW_DETOURS_H
#define QS_GLOBAL_REVIEW_DETOURS_H

#include "global/review/answers.h"
#include "model/model.h"

enum { QS_LONGEST_LOOP = 4 };

typedef struct qs_short_loop {
    uint32_t count, faults[QS_LONGEST_LOOP];
} qs_short_loop;

/* For one place. Set the first three, and zero the rest. A fault's loops are found when first
 * needed. */
typedef struct qs_detours {
    qs_arena *arena;
    qs_splicer *splicer;
    const qs_model *listed; /* as in tables.h */

    uint64_t *effects; /* for each fault, a hash of what it flips; those of a loop XOR to 0 */
    qs_map fault_with; /* an effect */
    struct qs_loop_range {
        uint32_t first, end;
        bool is_known;
    } * loops_of;
    qs_short_loop *loops;
    size_t loop_count, loop_capacity;
    qs_list toggled;
} qs_detours;

/* Takes the detours that make an answer lighter, alone or in pairs. */
void qs_explore_detours(qs_detours *detours, qs_answer *answer);

#endif
