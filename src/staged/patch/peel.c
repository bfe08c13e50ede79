/* The peeling decoder. Trees grow from all of a fragment's boundary edges at once, so that a lit
 * check that has no partner leaves by the nearest one. */
#include "staged/patch/clusters.h"

/* What `to_parent` holds for a vertex that has no parent. */
enum { NO_PARENT = QS_DIRECTIONS, NOT_IN_TREE };

static void add_to_tree(qs_clusters *c, uint32_t *count, uint32_t vertex, unsigned towards_parent) {
    if (c->to_parent[vertex] != NOT_IN_TREE)
        return;
    c->to_parent[vertex] = (uint8_t)towards_parent;
    c->order[(*count)++] = vertex;
}

/* Extends the first `count` vertices of the order to trees, breadth first. Returns the number of
 * vertices. */
static uint32_t grow_trees(qs_clusters *c, uint32_t count) {
    for (uint32_t i = 0; i < count; i++) {
        qs_vertex vertex = c->vertices[c->order[i]];
        for (unsigned ways = QS_ALL_DIRECTIONS & ~(vertex.open | vertex.sides); ways;
             ways &= ways - 1) {
            unsigned direction = qs_lowest_bit(ways);
            add_to_tree(c, &count, qs_vertex_at(c, vertex.cell + c->step[direction]),
                        direction ^ 2);
        }
    }
    return count;
}

/* From the leaves inwards, flips the qubit between each lit check and its parent. */
static void peel(qs_clusters *c, uint32_t count, qs_patch_answer *answer) {
    const qs_patch *patch = c->patch;
    while (count-- > 0) {
        qs_vertex leaf = c->vertices[c->order[count]];
        unsigned direction = c->to_parent[c->order[count]];
        if (!leaf.lit || direction == NO_PARENT)
            continue;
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

void qs_peel_fragments(qs_clusters *c, qs_patch_answer *answer) {
    uint32_t count = 0;
    if (c->vertex_count == 1) /* only "none", and the arrays may not exist yet */
        return;
    memset(c->to_parent, NOT_IN_TREE, c->vertex_count);
    for (uint32_t i = 0; i < c->exit_count; i++)
        add_to_tree(c, &count, c->exits[i] / 2, c->exits[i] % 2);
    peel(c, grow_trees(c, count), answer);

    /* A fragment that does not reach the boundary changes no arm, and so no prediction. It is
     * peeled only if the caller wants the correction itself. */
    for (uint32_t vertex = 1; c->patch->flips[0] && vertex < c->vertex_count; vertex++) {
        count = 0;
        if (c->vertices[vertex].lit)
            add_to_tree(c, &count, vertex, NO_PARENT);
        peel(c, grow_trees(c, count), answer);
    }
}
