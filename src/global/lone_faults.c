#include "global/lone_faults.h"

/* What a lit detector finds among its edges. */
typedef struct surroundings {
    qs_lone_fault best; /* of the faults whose detectors are all lit */
    uint32_t lit_neighbours, shortest;
} surroundings;

/* The fault that explains the most detectors is best, and then the shortest. */
static inline void consider(surroundings *found, const qs_edge *edge, uint32_t detectors,
                            uint32_t first) {
    const qs_lone_fault *best = &found->best;
    if (detectors != best->detectors   ? detectors > best->detectors
        : edge->length != best->length ? edge->length < best->length
                                       : edge->fault < best->fault)
        found->best = (qs_lone_fault){
            .fault = edge->fault, .length = edge->length, .detectors = detectors, .first = first};
}

static inline void note_neighbour(surroundings *found, uint32_t *names, uint32_t name) {
    for (uint32_t i = 0; i < found->lit_neighbours; i++)
        if (names[i] == name)
            return;
    names[found->lit_neighbours++] = name;
}

static void look_along_hyperedge(const qs_graph *graph, const qs_seen_detectors *lit, uint32_t own,
                                 const qs_edge *edge, qs_graph_room room, surroundings *found) {
    uint32_t count = graph->operations->detectors(graph, edge->fault, room.detectors);
    uint32_t first = own, unlit = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t name = qs_name_if_seen(lit, room.detectors[i]);
        unlit += name == QS_NONE;
        first = (uint32_t)qs_min(first, name);
        if (name != QS_NONE && name != own)
            note_neighbour(found, room.names, name);
    }
    if (!unlit)
        consider(found, edge, count, first);
}

static qs_lone_fault choose(const qs_graph *graph, const qs_seen_detectors *lit, uint32_t own,
                            qs_graph_room room) {
    surroundings found = {.shortest = UINT32_MAX};
    uint32_t count = graph->operations->edges(graph, lit->items[own].detector, room.edges);
    for (const qs_edge *edge = room.edges; edge < room.edges + count; edge++) {
        found.shortest = edge->length < found.shortest ? edge->length : found.shortest;
        if (edge->other == QS_BOUNDARY) {
            consider(&found, edge, 1, own);
        } else if (edge->other == QS_HYPEREDGE) {
            look_along_hyperedge(graph, lit, own, edge, room, &found);
        } else {
            uint32_t name = qs_name_if_seen(lit, edge->other);
            if (name == QS_NONE)
                continue;
            note_neighbour(&found, room.names, name);
            consider(&found, edge, 2, (uint32_t)qs_min(own, name));
        }
    }
    /* Any other way to explain two detectors takes a fault at each. One that explains a single
     * detector goes on from a neighbour, by a fault that may be shorter than any seen here. */
    uint64_t longest = found.best.detectors > 1 ? 2 * (uint64_t)found.shortest
                                                : found.shortest + (uint64_t)found.shortest / 2;
    if (found.best.detectors != found.lit_neighbours + 1 || found.best.length > longest)
        return (qs_lone_fault){0};
    return found.best;
}

void qs_find_lone_faults(const qs_graph *graph, const qs_seen_detectors *lit, qs_graph_room room,
                         qs_lone_fault *found) {
    for (uint32_t name = 0; name < lit->count; name++) {
        found[name] = choose(graph, lit, name, room);
        qs_lone_fault *first = &found[found[name].first];
        if (found[name].detectors && first->detectors && first->fault == found[name].fault)
            first->votes++;
    }
    for (uint32_t name = 0; name < lit->count; name++) {
        const qs_lone_fault *first = &found[found[name].first];
        if (first->fault != found[name].fault || first->votes != found[name].detectors)
            found[name].detectors = 0;
    }
}
