#include "staged/outer/flip/generators.h"

static uint32_t face_check(const qs_sector *sector, uint32_t face) {
    return sector->arm_check[sector->faces[face].arm[0]];
}

/* A patch's faces come in the order of their U checks. */
static qseam_status find_links(qs_arena *arena, const qs_sector *sector, qs_generators *all,
                               qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_entries entries = {.arena = &scratch};
    for (uint32_t patch = 0; patch < sector->patches; patch++)
        for (uint32_t first = sector->patch_start[patch], f = first;
             f < sector->patch_start[patch + 1]; f++)
            if (f == first || face_check(sector, f) != face_check(sector, f - 1))
                qs_entries_add(&entries, patch, face_check(sector, f));
    QS_TRY(qs_sparse_from_entries(arena, &entries, sector->patches, sector->u_checks, &all->links,
                                  error));
    uint32_t count = qs_sparse_entries(&all->links);
    all->link_patch = QS_NEW(arena, uint32_t, count);
    QS_TRY(qs_sparse_group(arena, all->links.column, count, sector->u_checks, &all->check_links,
                           error));
    for (uint32_t link = 0; link < count; link++)
        all->link_patch[link] = (uint32_t)(entries.keys[link] >> 32);
    return QSEAM_OK;
}

static qseam_status require_small(const qs_sector *sector, const qs_sparse *links, uint32_t patch,
                                  qseam_error *error) {
    char own = sector->mirrored ? 'Z' : 'X', other = sector->mirrored ? 'X' : 'Z';
    uint32_t weight = qs_sparse_weight(sector->seams, patch), met = qs_sparse_weight(links, patch);
    if (weight > QS_MAX_GENERATOR_WEIGHT)
        return QS_BAD_INPUT(error,
                            "the flip decoder tries every subset of a check, and the scaffold's "
                            "%c check %u has %u qubits; the limit is %d",
                            own, patch, weight, QS_MAX_GENERATOR_WEIGHT);
    if (met > QS_MAX_LINKS)
        return QS_BAD_INPUT(error,
                            "the scaffold's %c check %u meets %u %c checks; the flip decoder's "
                            "limit is %d",
                            own, patch, met, other, QS_MAX_LINKS);
    return QSEAM_OK;
}

static void fill_toggles(const qs_sector *sector, const qs_sparse *links, uint32_t patch,
                         qs_link_set *toggles) {
    for (uint32_t f = sector->patch_start[patch]; f < sector->patch_start[patch + 1]; f++) {
        uint32_t bit = qs_sparse_find(links, patch, face_check(sector, f)) - links->start[patch];
        for (unsigned axis = 0; axis < 2; axis++)
            toggles[sector->faces[f].seam[axis] - sector->seams->start[patch]] |= (qs_link_set)1
                                                                                  << bit;
    }
}

static uint32_t count_fewest_links(const qs_generator *generator) {
    uint32_t fewest = QS_MAX_LINKS;
    qs_link_set toggled = 0;
    for (uint32_t step = 1; step < qs_gray_steps(generator); step++) {
        toggled ^= generator->toggles[qs_lowest_bit(step)];
        if (toggled)
            fewest = (uint32_t)qs_min(fewest, qs_link_count(toggled));
    }
    return fewest;
}

static qseam_status describe_own(qs_arena *arena, const qs_sector *sector, qs_generators *all,
                                 const uint32_t *patches, qseam_error *error) {
    qs_link_set *toggles = QS_NEW(arena, qs_link_set, all->own_seams);
    all->own = QS_NEW(arena, qs_generator, all->own_count);
    all->position = QS_NEW(arena, uint32_t, sector->patches);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t i = 0, seams = 0; i < all->own_count; seams += all->own[i++].weight) {
        uint32_t patch = patches[i];
        fill_toggles(sector, &all->links, patch, toggles + seams);
        all->own[i] = (qs_generator){.patch = patch,
                                     .weight = qs_sparse_weight(sector->seams, patch),
                                     .first_seam = seams,
                                     .toggles = toggles + seams};
        all->own[i].fewest_links = count_fewest_links(&all->own[i]);
        all->position[patch] = i;
    }
    return QSEAM_OK;
}

qseam_status qs_generators_init(qs_arena *arena, const qs_outer_setup *setup,
                                qs_generators *generators, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sector *sector = setup->sector;
    uint32_t *patches = QS_NEW(&scratch, uint32_t, sector->patches);
    QS_TRY(qs_arena_status(&scratch, error));
    *generators = (qs_generators){0};
    QS_TRY(find_links(arena, sector, generators, error));
    for (uint32_t patch = 0; patch < sector->patches; patch++) {
        QS_TRY(require_small(sector, &generators->links, patch, error));
        if (setup->owners->patch[patch] == setup->team->rank) {
            patches[generators->own_count++] = patch;
            generators->own_seams += qs_sparse_weight(sector->seams, patch);
        }
    }
    return describe_own(arena, sector, generators, patches, error);
}
