#include "staged/patch/exact/paths.h"

/* A cell is queued again whenever its distance falls. With unit lengths that is breadth first. */
typedef struct search {
    const qs_paths *paths;
    const qs_patch *patch;
    uint32_t first_cell;
    uint32_t head, tail; /* of the queue, which wraps */
} search;

qs_paths qs_paths_new(qs_arena *arena, uint32_t m) {
    return (qs_paths){m, m * m, QS_NEW(arena, struct qs_step, m * m + 1),
                      QS_NEW(arena, uint32_t, m * m + 1)};
}

static uint32_t *advance(const qs_paths *paths, uint32_t *position) {
    uint32_t *slot = &paths->queue[*position];
    *position = *position == paths->boundary ? 0 : *position + 1;
    return slot;
}

static void relax(search *s, uint32_t from, uint32_t to, unsigned axis) {
    const qs_paths *paths = s->paths;
    const uint8_t *lengths = s->patch->length[axis];
    uint32_t nearer_seam = (uint32_t)qs_min(from, to);
    uint32_t distance = paths->steps[from].distance +
                        (lengths ? lengths[s->first_cell + nearer_seam] : QS_UNIT_LENGTH);
    struct qs_step *step = &paths->steps[to];
    if (distance >= step->distance)
        return;
    if (!step->queued && to != paths->boundary)
        *advance(paths, &s->tail) = to;
    *step = (struct qs_step){distance, from, 2 * nearer_seam + axis, true};
}

void qs_paths_search(const qs_paths *paths, const qs_patch *patch, uint32_t face, uint32_t from) {
    uint32_t m = paths->m;
    search s = {paths, patch, face * m * m, 0, 1};
    for (uint32_t cell = 0; cell <= paths->boundary; cell++)
        paths->steps[cell] = (struct qs_step){.distance = cell == from ? 0 : UINT32_MAX};
    paths->queue[0] = from;
    while (s.head != s.tail) {
        uint32_t cell = *advance(paths, &s.head);
        paths->steps[cell].queued = false;
        for (unsigned axis = 0; axis < 2; axis++) {
            uint32_t step = qs_axis_step(m, axis), along = cell / step % m;
            relax(&s, cell, along + 1 < m ? cell + step : paths->boundary, axis);
            if (along > 0)
                relax(&s, cell, cell - step, axis);
        }
    }
}
