/* Every rank of a team contributes some words, and every rank gets them all. */
#ifndef QS_BASE_GATHER_H
#define QS_BASE_GATHER_H

#include "base/team.h"

typedef struct qs_gathering {
    qs_arena *arena;
    qs_team *team;

    uint64_t *own; /* this rank's words for the next qs_gather */
    size_t own_count, own_capacity;

    uint64_t *all; /* the words of the last qs_gather, in the order of the ranks */
    size_t count, capacity;
    size_t own_first, own_end; /* where this rank's lie among them */

    uint64_t *counts; /* work space, with a word for each rank */
} qs_gathering;

/* Local. Check the arena afterwards. */
qs_gathering qs_gathering_new(qs_arena *arena, qs_team *team);

/* Local. Adds `count` words to this rank's, for the caller to fill. NULL if memory runs out. */
uint64_t *qs_gathering_add(qs_gathering *gathering, size_t count);

/* Collective. Gathers the words that were added since the last call. To save the caller a
 * reduction, it also replaces *least by its minimum over the team. Returns false on every rank if
 * one has no memory for the result, which is then empty. */
bool qs_gather(qs_gathering *gathering, uint8_t *least);

#endif
