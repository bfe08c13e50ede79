/* Satisfiability across seams: one equation for each piece that is not at the boundary, and one
 * unknown for each grown seam qubit.
 *
 * The paper has one equation a square. That fails when a cluster meets a square in two pieces. */
#include "staged/patch/clusters.h"

static void add_ends(qs_clusters *c, const qs_link *link, uint32_t *odd_equations) {
    for (uint32_t i = link->first_end; i < link->first_end + link->end_count; i++) {
        uint32_t root = qs_find_piece(c->groups, c->vertices[c->ends[i]].piece);
        qs_group *piece = &c->groups[root];
        if (piece->at_boundary)
            continue;
        if (!piece->equation) {
            piece->equation = qs_system_add_equation(&c->system, piece->odd) + 1;
            c->equation_piece[piece->equation - 1] = root;
            *odd_equations += piece->odd;
        }
        qs_system_toggle(&c->system, piece->equation - 1);
    }
}

/* Pieces only merge or reach the boundary, so a link that depends on others always will. It is
 * dropped for good, and the cluster's links stay in step with the system's unknowns. */
bool qs_seams_can_satisfy(qs_clusters *c, uint32_t cluster) {
    qs_group *root = &c->groups[cluster];
    uint32_t odd_equations = 0;
    qs_system_reset(&c->system);
    for (uint32_t *slot = &root->first_link; *slot;) {
        qs_link *link = &c->links[*slot];
        add_ends(c, link, &odd_equations);
        if (qs_system_add_unknown(&c->system)) {
            root->last_link = *slot;
            slot = &link->next;
        } else {
            *slot = link->next;
        }
    }
    for (uint32_t i = 0; i < c->system.equations; i++)
        c->groups[c->equation_piece[i]].equation = 0;
    return odd_equations == root->stuck && qs_system_solve(&c->system);
}

static void flip_chosen_links(qs_clusters *c, uint32_t cluster, qs_patch_answer *answer) {
    const bool *chosen = c->system.value;
    for (uint32_t l = c->groups[cluster].first_link; l; l = c->links[l].next) {
        const qs_link *link = &c->links[l];
        if (!*chosen++)
            continue;
        answer->crossings[answer->crossing_count++] = link->qubit;
        for (uint32_t i = link->first_end; i < link->first_end + link->end_count; i++)
            c->vertices[c->ends[i]].lit ^= true;
    }
}

void qs_seams_satisfy(qs_clusters *c, qs_patch_answer *answer) {
    for (uint32_t l = 1; l < c->link_count; l++) {
        uint32_t vertex = c->ends[c->links[l].first_end];
        uint32_t cluster = qs_find_cluster(c->groups, c->vertices[vertex].piece);
        if (c->groups[cluster].stuck && qs_seams_can_satisfy(c, cluster))
            flip_chosen_links(c, cluster, answer);
        c->groups[cluster].stuck = 0;
    }
}
