/* Satisfiability across seams: one equation for each fragment that is not at the boundary, and one
 * unknown for each link. An equation says that the flipped links leave its fragment even.
 *
 * The paper has one equation a square. That fails when a cluster meets a square in two fragments.
 *
 * While clusters grow, the patch has a single system, which is only ever added to. When two
 * fragments fuse, parity can pass freely between them, and that is one more unknown, in both their
 * equations. When a fragment reaches the boundary, its parity can leave: an unknown in its equation
 * alone.
 *
 * That system says whether there is a solution. Which solution it would give depends on the order
 * of growth, so the links to flip come from a fresh system, once for each finished cluster. */
#include "staged/patch/clusters.h"

static qs_node *fragment_of_end(qs_clusters *c, uint32_t end) {
    return &c->nodes[qs_find_fragment(c->nodes, c->vertices[c->ends[end]].fragment)];
}

static qs_node *cluster_of_link(qs_clusters *c, const qs_link *link) {
    return &c->nodes[qs_find_cluster(c->nodes, c->vertices[c->ends[link->first_end]].fragment)];
}

/* Gives an equation to each fragment that the link touches and that needs one. */
static void announce_link(qs_clusters *c, const qs_link *link) {
    for (uint32_t end = link->first_end; end < link->first_end + link->end_count; end++) {
        qs_node *fragment = fragment_of_end(c, end);
        if (!fragment->equation && !fragment->at_boundary)
            fragment->equation = qs_system_add_equation(&c->system, fragment->odd) + 1;
        if (fragment->equation)
            qs_system_expect(&c->system, fragment->equation - 1);
        c->end_equation[end] = fragment->equation;
    }
}

/* Returns whether the link is independent of the unknowns before it. */
static bool add_link(qs_clusters *c, const qs_link *link) {
    for (uint32_t end = link->first_end; end < link->first_end + link->end_count; end++)
        if (c->end_equation[end])
            qs_system_toggle(&c->system, c->end_equation[end] - 1);
    return qs_system_add_unknown(&c->system);
}

/* During growth */

/* Links wait until now, because pivots are chosen better with many links in view, and because
 * fragments that fuse before they have equations cost nothing. */
bool qs_seams_can_satisfy(qs_clusters *c, uint32_t cluster) {
    for (uint32_t l = c->first_waiting_link; l < c->link_count; l++)
        announce_link(c, &c->links[l]);
    for (uint32_t l = c->first_waiting_link; l < c->link_count; l++) {
        uint32_t before = c->system.odd_count;
        add_link(c, &c->links[l]);
        cluster_of_link(c, &c->links[l])->stuck += c->system.odd_count - before;
    }
    c->first_waiting_link = c->link_count;
    return c->nodes[cluster].stuck == 0;
}

void qs_seams_fuse(qs_clusters *c, uint32_t cluster, qs_node *root, const qs_node *other) {
    const qs_node *known = root->equation ? root : other, *second = root->equation ? other : root;
    uint32_t before = c->system.odd_count;
    if (second->equation || second->at_boundary) {
        qs_system_toggle(&c->system, known->equation - 1);
        if (second->equation)
            qs_system_toggle(&c->system, second->equation - 1);
        qs_system_add_unknown(&c->system);
    } else if (second->odd) {
        qs_system_toggle(&c->system, known->equation - 1);
        qs_system_add_to_right_side(&c->system);
        before++; /* the second fragment was counted as stuck */
    }
    c->nodes[cluster].stuck += c->system.odd_count - before;
    root->equation = second->at_boundary ? 0 : known->equation;
}

void qs_seams_reach_boundary(qs_clusters *c, uint32_t cluster, qs_node *fragment) {
    qs_seams_fuse(c, cluster, fragment, &(qs_node){.at_boundary = true});
}

/* After growth */

static bool touches_stuck_fragment(qs_clusters *c, uint32_t first_link) {
    for (const qs_link *link = &c->links[first_link]; link != c->links;
         link = &c->links[link->next])
        for (uint32_t end = link->first_end; end < link->first_end + link->end_count; end++)
            if (qs_fragment_is_stuck(fragment_of_end(c, end)))
                return true;
    return false;
}

static void flip_link(qs_clusters *c, const qs_link *link, qs_patch_answer *answer) {
    answer->crossings[answer->crossing_count++] = link->qubit;
    for (uint32_t end = link->first_end; end < link->first_end + link->end_count; end++)
        c->vertices[c->ends[end]].lit ^= true;
}

/* Only links that are independent of those before them in the cluster's list may flip. That leaves
 * exactly one solution, whatever the pivots. */
static void satisfy_cluster(qs_clusters *c, uint32_t first_link, qs_patch_answer *answer) {
    qs_system_reset(&c->system);
    for (uint32_t l = first_link; l; l = c->links[l].next) {
        const qs_link *link = &c->links[l];
        for (uint32_t end = link->first_end; end < link->first_end + link->end_count; end++)
            fragment_of_end(c, end)->equation = 0;
    }
    for (uint32_t l = first_link; l; l = c->links[l].next)
        announce_link(c, &c->links[l]);
    for (uint32_t l = first_link; l; l = c->links[l].next)
        c->links[l].independent = add_link(c, &c->links[l]);
    qs_system_solve(&c->system);
    const qs_unknown *unknown = c->system.unknowns;
    for (uint32_t l = first_link; l; l = c->links[l].next)
        if (c->links[l].independent && unknown++->value)
            flip_link(c, &c->links[l], answer);
}

void qs_seams_satisfy(qs_clusters *c, qs_patch_answer *answer) {
    for (uint32_t l = 1; l < c->link_count; l++) {
        const qs_link *link = &c->links[l];
        if (cluster_of_link(c, link)->first_link != l || !touches_stuck_fragment(c, l))
            continue;
        if (link->next)
            satisfy_cluster(c, l, answer);
        else /* The cluster can be satisfied, and this is its only link. */
            flip_link(c, link, answer);
    }
}
