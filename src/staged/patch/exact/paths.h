/* Shortest paths within one square of a patch. Cell m^2 stands for the boundary. */
#ifndef QS_STAGED_PATCH_EXACT_PATHS_H
#define QS_STAGED_PATCH_EXACT_PATHS_H

#include "staged/patch/patch.h"

typedef struct qs_paths {
    uint32_t m, boundary;
    struct qs_step {
        uint32_t distance;
        uint32_t previous; /* the cell before this one */
        uint32_t qubit;    /* between the two, as 2 cell + axis */
        bool queued;
    } * steps;
    uint32_t *queue;
} qs_paths;

/* Check the arena before using it. */
qs_paths qs_paths_new(qs_arena *arena, uint32_t m);

/* Finds the way from a cell to every other one and to the boundary. Faces count from the patch's
 * first. */
void qs_paths_search(const qs_paths *paths, const qs_patch *patch, uint32_t face, uint32_t from);

#endif
