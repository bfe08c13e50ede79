/* The peeling decoder. Trees grow from all of a piece's boundary edges at once, so that a lit
 * check that has no partner leaves by the nearest one. */
#include "staged/patch/clusters.h"

/* Peeling needs no radius, so that field holds the direction to a vertex's parent instead. */
enum { IN_TREE = 0x80, IS_ROOT = 0x40 };

static void plant(qs_clusters *c, uint32_t *count, uint32_t vertex, unsigned towards_parent) {
    if (c->vertices[vertex].radius & IN_TREE)
        return;
    c->vertices[vertex].radius = (uint8_t)(IN_TREE | towards_parent);
    c->order[(*count)++] = vertex;
}

/* Extends the planted vertices to trees, breadth first. Returns the number of vertices. */
static uint32_t span(qs_clusters *c, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        qs_vertex vertex = c->vertices[c->order[i]];
        for (unsigned ways = QS_ALL_DIRECTIONS & ~(vertex.open | vertex.sides); ways;
             ways &= ways - 1) {
            unsigned direction = qs_lowest_bit(ways);
            plant(c, &count, qs_vertex_at(c, vertex.cell + c->step[direction]), direction ^ 2);
        }
    }
    return count;
}

static void peel(qs_clusters *c, uint32_t count, qs_patch_answer *answer) {
    const qs_patch *patch = c->patch;
    while (count-- > 0) {
        qs_vertex leaf = c->vertices[c->order[count]];
        if (!leaf.lit || leaf.radius & IS_ROOT)
            continue;
        unsigned direction = leaf.radius % QS_DIRECTIONS;
        uint32_t parent = leaf.cell + c->step[direction];
        if (leaf.sides >> direction & 1)
            answer->pushes[answer->push_count++] = qs_line_through(c, leaf.cell, direction);
        else
            c->vertices[qs_vertex_at(c, parent)].lit ^= true;
        if (patch->flips[0])
            qs_bit_flip(patch->flips[direction % 2],
                        patch->first_cell + (direction < 2 ? leaf.cell : parent));
    }
}

void qs_peel_pieces(qs_clusters *c, qs_patch_answer *answer) {
    uint32_t count = 0;
    for (uint32_t i = 0; i < c->exit_count; i++)
        plant(c, &count, c->exits[i] / 2, c->exits[i] % 2);
    peel(c, span(c, count), answer);

    /* A piece away from the boundary pushes nothing, so only a full correction needs it. */
    for (uint32_t vertex = 1; c->patch->flips[0] && vertex < c->vertex_count; vertex++) {
        count = 0;
        if (c->vertices[vertex].lit)
            plant(c, &count, vertex, IS_ROOT);
        peel(c, span(c, count), answer);
    }
}
