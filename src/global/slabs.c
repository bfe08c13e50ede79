#include "global/slabs.h"

#include "global/bundles.h"

/* A slab has at least this many layers, for each that a fault spans, and this many lit detectors.
 */
enum { LEAST_LAYERS = 16, LEAST_LIT = 4096 };

static bool is_beside_island(const qs_slab_grower *slabs, qs_index detector) {
    const qs_territory *territory = slabs->territory;
    for (uint32_t i = qs_list_adjacent(territory, slabs->graph, detector); i-- > 0;)
        if (qs_first_note(&slabs->reaches, territory->adjacent[i]))
            return true;
    return false;
}

static bool is_at_border(const void *context, qs_index detector) {
    qs_slab_grower *slabs = (qs_slab_grower *)context;
    if (detector >= slabs->end_inner)
        return true;
    if (!qs_is_inner(slabs->territory, detector)) {
        if (!qs_is_own(slabs->territory, detector))
            return true;
        qs_word_list_add(slabs->arena, &slabs->at_edge, detector);
    }
    return detector < slabs->first_inner && is_beside_island(slabs, detector);
}

static bool comes_to_top(const qs_slab_grower *slabs, const qs_island *island) {
    for (size_t i = 0; i < island->reach.count && island->stopped; i++)
        if (island->reach.items[i] >= slabs->end_inner)
            return true;
    return false;
}

/* Its lists get their pointers once `numbers` has stopped moving. */
static void keep(qs_slab_grower *slabs, const qs_island *island) {
    uint64_t *numbers =
        qs_word_list_extend(slabs->arena, &slabs->numbers,
                            island->lit.count + island->reach.count + island->faults.count);
    if (!numbers || !QS_RESERVE(slabs->arena, slabs->islands, slabs->capacity, slabs->count + 1))
        return;
    for (size_t i = 0; i < island->lit.count; i++)
        *numbers++ = island->lit.items[i];
    for (size_t i = 0; i < island->reach.count; i++)
        *numbers++ = island->reach.items[i];
    for (size_t i = 0; i < island->faults.count; i++)
        *numbers++ = island->faults.items[i];
    for (size_t i = 0; i < island->reach.count && !island->stopped; i++)
        qs_add_note(slabs->arena, &slabs->reaches, island->reach.items[i], (uint32_t)slabs->count);
    slabs->islands[slabs->count++] = *island;
}

static void point_to_numbers(qs_slab_grower *slabs) {
    const qs_index *next = slabs->numbers.items;
    for (qs_island *island = slabs->islands; island < slabs->islands + slabs->count; island++) {
        island->lit.items = next;
        island->reach.items = island->lit.items + island->lit.count;
        island->faults.items = island->reach.items + island->reach.count;
        next = island->faults.items + island->faults.count;
    }
}

/* Moves on to the slab whose lit detectors start at `first`, and returns where they end. */
static size_t start_slab(qs_slab_grower *slabs, qs_numbers lit, size_t first) {
    qs_index width = slabs->graph->detectors_a_layer, margin = slabs->graph->span * width;
    qs_index top = qs_max(lit.items[first] + qs_max(width, LEAST_LAYERS * margin),
                          lit.items[qs_min(first + LEAST_LIT, lit.count - 1)] + width);
    top -= top % width;
    /* The last slab may be half as large again, which saves a thin one. */
    if (lit.items[lit.count - 1] < top + (top - lit.items[first]) / 2)
        top = UINT64_MAX;
    size_t end = first;
    while (end < lit.count && lit.items[end] < top)
        end++;
    slabs->first_inner = first ? slabs->end_inner + margin : 0;
    slabs->end_inner = top - margin;
    qs_word_list_append(slabs->arena, &slabs->lit, lit.items + first, end - first);
    return end;
}

qseam_status qs_grow_in_slabs(qs_slab_grower *slabs, const qs_graph *graph, qs_numbers lit,
                              qs_islands *islands, qseam_error *error) {
    *islands = (qs_islands){0};
    slabs->graph = graph;
    slabs->count = slabs->numbers.count = slabs->lit.count = slabs->at_edge.count = 0;
    qs_detector_index_clear(slabs->arena, &slabs->reaches, lit.count + lit.count / 2);
    for (size_t done = 0; done < lit.count;) {
        qs_islands grown;
        done = start_slab(slabs, lit, done);
        QS_TRY(qs_arena_status(slabs->arena, error));
        QS_TRY(qs_grow_islands(slabs->grower, graph, qs_numbers_in(&slabs->lit),
                               (qs_border){.holds = is_at_border, .context = slabs}, &grown,
                               error));
        slabs->lit.count = 0;
        for (const qs_island *island = grown.items; island < grown.items + grown.count; island++) {
            if (comes_to_top(slabs, island))
                qs_append_numbers(slabs->arena, &slabs->lit, island->lit);
            else
                keep(slabs, island);
        }
    }
    QS_TRY(qs_arena_status(slabs->arena, error));
    point_to_numbers(slabs);
    *islands = (qs_islands){.items = slabs->islands, .count = slabs->count};
    return QSEAM_OK;
}
