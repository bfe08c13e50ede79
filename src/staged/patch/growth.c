/* Cluster growth, smallest frontier first.
 *
 * With unit lengths, every lit check starts with radius 1, so lit checks that touch start as one
 * fragment. An isolated pair is an even fragment, which never grows, so it gets no vertices until
 * another cluster reaches it. Its checks still count as having radius 1. Simply correcting the
 * pairs first would break the guarantee that t erasures and s errors are corrected when t + 2s < L.
 */
#include "staged/patch/clusters.h"

/* The map of a patch with more cells than this does not stay in the cache. */
enum { CACHED_CELLS = 1 << 15 };

static bool enlarge(qs_clusters *c) {
    size_t count = (size_t)c->vertex_count + c->headroom;
    size_t vertices = c->capacity, order = c->capacity, parents = c->capacity;
    size_t nodes = c->capacity ? c->capacity + QS_QUEUES : 0;
    if (!qs_arena_grow(c->arena, &c->vertices, &vertices, count, sizeof *c->vertices) ||
        !qs_arena_grow(c->arena, &c->order, &order, vertices, sizeof *c->order) ||
        !qs_arena_grow(c->arena, &c->to_parent, &parents, vertices, sizeof *c->to_parent) ||
        !qs_arena_grow(c->arena, &c->nodes, &nodes, vertices + QS_QUEUES, sizeof *c->nodes))
        return false;
    c->capacity = vertices;
    return true;
}

/* May move the vertices and nodes. */
QS_ALWAYS_INLINE bool make_room(qs_clusters *c) {
    return c->vertex_count + c->headroom <= c->capacity || enlarge(c);
}

QS_ALWAYS_INLINE bool is_lit(const qs_clusters *c, uint32_t cell) {
    return qs_bit((const uint8_t *)c->patch->sieve->lit, c->patch->first_cell + cell);
}

/* Queues: one for each size of frontier up to 31, and then one for each power of two. */

static void enqueue(qs_clusters *c, uint32_t cluster) {
    qs_node *nodes = c->nodes;
    uint32_t size = nodes[cluster].frontier, queue = size < 32 ? size : 27 + qs_highest_bit(size);
    if (!(c->busy_queues >> queue & 1))
        nodes[queue].earlier = nodes[queue].later = queue;
    c->busy_queues |= UINT64_C(1) << queue;
    nodes[cluster].earlier = nodes[queue].earlier;
    nodes[cluster].later = queue;
    nodes[nodes[queue].earlier].later = cluster;
    nodes[queue].earlier = cluster;
}

/* This is harmless for a cluster in no queue: its neighbours are node 0, which no queue uses. */
QS_ALWAYS_INLINE void dequeue(qs_node *nodes, uint32_t cluster) {
    uint32_t earlier = nodes[cluster].earlier, later = nodes[cluster].later;
    nodes[earlier].later = later;
    nodes[later].earlier = earlier;
    nodes[cluster].earlier = nodes[cluster].later = 0;
}

/* A large patch's map outgrows the cache, so it is fetched a few steps before it is needed. */
QS_ALWAYS_INLINE void fetch_map_around(const qs_clusters *c, uint32_t vertex) {
    const uint32_t *place = c->map + c->vertices[vertex].cell;
    __builtin_prefetch(place - c->m, 1);
    __builtin_prefetch(place, 1);
    __builtin_prefetch(place + c->m, 1);
}

QS_ALWAYS_INLINE void fetch_next_in_queue(const qs_clusters *c, uint32_t queue) {
    const qs_node *next = &c->nodes[c->nodes[queue].later], *after = &c->nodes[next->later];
    fetch_map_around(c, next->head);
    fetch_map_around(c, next->tail);
    __builtin_prefetch(&c->vertices[after->head], 1);
    __builtin_prefetch(&c->nodes[after->later], 1);
}

static uint32_t take_smallest(qs_clusters *c) {
    for (; c->busy_queues; c->busy_queues &= c->busy_queues - 1) {
        uint32_t queue = qs_lowest_bit(c->busy_queues), cluster = c->nodes[queue].later;
        if (cluster != queue) {
            dequeue(c->nodes, cluster);
            if (c->cells > CACHED_CELLS)
                fetch_next_in_queue(c, queue);
            return cluster;
        }
    }
    return 0;
}

/* Vertices, fragments and clusters */

QS_ALWAYS_INLINE void add_to_frontier(qs_clusters *c, uint32_t cluster, uint32_t vertex) {
    qs_node *node = &c->nodes[cluster];
    c->vertices[vertex].next = node->head;
    node->tail = node->head ? node->tail : vertex;
    node->head = vertex;
    node->frontier++;
}

QS_ALWAYS_INLINE uint32_t add_vertex(qs_clusters *c, uint32_t cell, uint32_t fragment,
                                     uint32_t cluster) {
    uint32_t vertex = c->vertex_count++, sides = c->map[cell];
    c->map[cell] = vertex << QS_SIDE_BITS | sides;
    c->vertices[vertex] = (qs_vertex){
        .cell = cell, .fragment = fragment, .open = QS_ALL_DIRECTIONS, .sides = (uint8_t)sides};
    add_to_frontier(c, cluster, vertex);
    return vertex;
}

QS_ALWAYS_INLINE uint32_t add_node(qs_clusters *c, bool odd) {
    uint32_t node = c->node_count++;
    c->nodes[node] = (qs_node){.fragment = node,
                               .fragment_size = 1,
                               .odd = odd,
                               .cluster = node,
                               .cluster_size = 1,
                               .stuck = odd};
    return node;
}

/* Joins the cluster `other` to the growing one, and returns their root. */
static inline uint32_t fuse_clusters(qs_clusters *c, uint32_t growing, uint32_t other) {
    qs_node *nodes = c->nodes;
    if (growing == other)
        return growing;
    dequeue(nodes, other);
    uint32_t root = nodes[growing].cluster_size >= nodes[other].cluster_size ? growing : other;
    qs_node *large = &nodes[root], *small = &nodes[growing ^ other ^ root];
    small->cluster = root;
    large->cluster_size += small->cluster_size;
    large->stuck += small->stuck;
    if (small->head) {
        c->vertices[small->tail].next = large->head;
        large->tail = large->head ? large->tail : small->tail;
        large->head = small->head;
        large->frontier += small->frontier;
    }
    if (small->first_link) {
        *(large->first_link ? &c->links[large->last_link].next : &large->first_link) =
            small->first_link;
        large->last_link = small->last_link;
    }
    return root;
}

/* Joins two different fragments of a cluster, and returns their root. */
QS_ALWAYS_INLINE uint32_t fuse_fragments(qs_clusters *c, uint32_t cluster, uint32_t a, uint32_t b) {
    qs_node *nodes = c->nodes;
    uint32_t root = nodes[a].fragment_size >= nodes[b].fragment_size ? a : b;
    qs_node *large = &nodes[root], *small = &nodes[a ^ b ^ root];
    if (large->equation | small->equation) {
        qs_seams_fuse(c, cluster, large, small);
    } else {
        bool stuck = (large->odd ^ small->odd) & !(large->at_boundary | small->at_boundary);
        nodes[cluster].stuck += stuck - qs_fragment_is_stuck(large) - qs_fragment_is_stuck(small);
    }
    small->fragment = root;
    large->fragment_size += small->fragment_size;
    large->odd ^= small->odd;
    large->at_boundary |= small->at_boundary;
    return root;
}

/* Makes a fragment of the lit checks that touch this one, each with radius 1. */
static uint32_t add_lit_fragment(qs_clusters *c, uint32_t cell) {
    uint32_t node = add_node(c, false), first = add_vertex(c, cell, node, node);
    for (uint32_t v = first; v < c->vertex_count && make_room(c); v++) {
        qs_vertex *vertex = &c->vertices[v];
        const uint8_t *lit = (const uint8_t *)c->patch->sieve->lit;
        int64_t at = (int64_t)(c->patch->first_cell + vertex->cell);
        unsigned touching = 0;
        for (unsigned direction = 0; direction < QS_DIRECTIONS; direction++) {
            int64_t there = at + (int32_t)c->step[direction]; /* may fall in the guard words */
            touching |= (lit[there >> 3] >> (there & 7) & 1U) << direction;
        }
        touching &= ~(unsigned)vertex->sides;
        vertex->open = (uint8_t)(QS_ALL_DIRECTIONS & ~touching);
        vertex->radius = 1;
        vertex->lit = true;
        for (; touching; touching &= touching - 1) {
            uint32_t neighbour = vertex->cell + c->step[qs_lowest_bit(touching)];
            if (!qs_vertex_at(c, neighbour))
                add_vertex(c, neighbour, node, node);
        }
    }
    c->nodes[node].stuck = c->nodes[node].odd = (c->vertex_count - first) % 2;
    return first;
}

/* Growth of one vertex. These return the root of its cluster. */

static inline uint32_t seam_length(const qs_clusters *c, qs_line_end qubit) {
    const qs_patch *patch = c->patch;
    uint32_t seam = qubit.edge - c->sector->seams->start[patch->number];
    return patch->seam_length ? patch->seam_length[seam * c->m + qubit.t] : QS_UNIT_LENGTH;
}

static inline qs_line_end seam_beside(const qs_clusters *c, uint32_t cell, unsigned axis) {
    qs_line_end line = qs_line_through(c, cell, axis);
    return (qs_line_end){c->sector->faces[line.edge / 2].seam[axis], line.t};
}

static inline uint32_t first_cell_of_line(const qs_clusters *c, uint32_t side, uint32_t t) {
    return (side / 2 - c->first_face) * c->square_cells + t * qs_line_step(c->m, side % 2);
}

/* The part of a seam qubit's length that the radii of its checks do not cover yet. */
static int seam_slack(const qs_clusters *c, qs_line_end qubit) {
    const qs_sparse *sides = &c->sector->seam_sides;
    int slack = (int)seam_length(c, qubit);
    QS_EACH_IN_ROW (entry, sides, qubit.edge) {
        uint32_t cell = first_cell_of_line(c, sides->column[entry], qubit.t);
        slack -= c->vertices[qs_vertex_at(c, cell)].radius;
    }
    return slack;
}

static uint32_t grow_seam_qubit(qs_clusters *c, uint32_t cluster, qs_line_end qubit) {
    const qs_sparse *sides = &c->sector->seam_sides;
    uint32_t link = c->link_count++;
    c->links[link] = (qs_link){.qubit = qubit,
                               .first_end = c->end_count,
                               .end_count = qs_sparse_weight(sides, qubit.edge)};
    QS_EACH_IN_ROW (entry, sides, qubit.edge) {
        uint32_t side = sides->column[entry], cell = first_cell_of_line(c, side, qubit.t);
        uint32_t end = qs_vertex_at(c, cell);
        if (!end) {
            uint32_t fragment = add_node(c, false);
            end = add_vertex(c, cell, fragment, fragment);
        }
        c->vertices[end].open &= (uint8_t) ~(4U << side % 2);
        c->ends[c->end_count++] = end;
        cluster = fuse_clusters(c, cluster, qs_find_cluster(c->nodes, c->vertices[end].fragment));
    }
    qs_node *root = &c->nodes[cluster];
    *(root->first_link ? &c->links[root->last_link].next : &root->first_link) = link;
    root->last_link = link;
    return cluster;
}

static uint32_t reach_seams(qs_clusters *c, uint32_t cluster, uint32_t v) {
    for (unsigned axis = 0; axis < 2; axis++) {
        const qs_vertex *vertex = &c->vertices[v];
        if (!(vertex->open & vertex->sides & 4U << axis))
            continue;
        qs_line_end qubit = seam_beside(c, vertex->cell, axis);
        if (seam_slack(c, qubit) <= 0)
            cluster = grow_seam_qubit(c, cluster, qubit);
    }
    return cluster;
}

QS_ALWAYS_INLINE unsigned edge_length(const qs_clusters *c, uint32_t cell, unsigned direction,
                                      bool weighted) {
    if (!weighted)
        return QS_UNIT_LENGTH;
    return c->patch->length[direction % 2][direction < 2 ? cell : cell + c->step[direction]];
}

QS_ALWAYS_INLINE void reach_boundary(qs_clusters *c, uint32_t cluster, uint32_t v, bool weighted) {
    qs_vertex *vertex = &c->vertices[v];
    for (unsigned axis = 0; axis < 2; axis++) {
        if (!(vertex->open & vertex->sides & 1U << axis) ||
            vertex->radius < edge_length(c, vertex->cell, axis, weighted))
            continue;
        qs_node *fragment = &c->nodes[qs_find_fragment(c->nodes, vertex->fragment)];
        if (fragment->equation)
            qs_seams_reach_boundary(c, cluster, fragment);
        else
            c->nodes[cluster].stuck -= qs_fragment_is_stuck(fragment);
        fragment->at_boundary = true;
        vertex->open &= (uint8_t) ~(1U << axis);
        c->exits[c->exit_count++] = v << 1 | axis;
    }
}

/* Completes the edges that the vertex's radius now covers. */
QS_ALWAYS_INLINE uint32_t reach(qs_clusters *c, uint32_t cluster, uint32_t v, bool weighted) {
    const qs_vertex here = c->vertices[v];
    uint32_t fragment = qs_find_fragment(c->nodes, here.fragment);
    unsigned grown = 0;
    for (unsigned ways = here.open & ~here.sides; ways; ways &= ways - 1) {
        unsigned direction = qs_lowest_bit(ways);
        uint32_t cell = here.cell + c->step[direction], w = qs_vertex_at(c, cell);
        if (!weighted && !w && is_lit(c, cell))
            w = add_lit_fragment(c, cell);
        if (here.radius + c->vertices[w].radius < edge_length(c, here.cell, direction, weighted))
            continue;
        if (!w) {
            w = add_vertex(c, cell, fragment, cluster);
        } else {
            uint32_t other = qs_find_fragment(c->nodes, c->vertices[w].fragment);
            if (other != fragment) {
                cluster = fuse_clusters(c, cluster, qs_find_cluster(c->nodes, other));
                fragment = fuse_fragments(c, cluster, fragment, other);
            }
        }
        grown |= 1U << direction;
        c->vertices[w].open &= (uint8_t) ~(1U << (direction ^ 2));
    }
    c->vertices[v].open &= (uint8_t)~grown;
    if (here.sides & here.open & QS_TO_ARMS)
        reach_boundary(c, cluster, v, weighted);
    return here.sides & here.open & QS_TO_SEAMS ? reach_seams(c, cluster, v) : cluster;
}

/* Growth of one cluster */

/* Follows the erased edges from vertex `first` and every later one. */
static void flood_erasures(qs_clusters *c, uint32_t first) {
    for (uint32_t v = first; v < c->vertex_count && make_room(c); v++)
        reach(c, qs_find_cluster(c->nodes, c->vertices[v].fragment), v, true);
}

static int edge_slack(const qs_clusters *c, const qs_vertex *vertex, unsigned direction) {
    bool leaves = vertex->sides >> direction & 1;
    if (leaves && direction >= 2)
        return seam_slack(c, seam_beside(c, vertex->cell, direction % 2));
    uint32_t w = leaves ? 0 : qs_vertex_at(c, vertex->cell + c->step[direction]);
    return (int)edge_length(c, vertex->cell, direction, true) - vertex->radius -
           c->vertices[w].radius;
}

/* How far a cluster grows in one step: half of the least length that any of its edges still lacks.
 * Long edges then take few steps, and a cluster at the other end can cover the rest. */
static unsigned growth_step(const qs_clusters *c, uint32_t cluster) {
    int least = UINT8_MAX;
    for (uint32_t v = c->nodes[cluster].head; v && least > 2; v = c->vertices[v].next) {
        for (unsigned ways = c->vertices[v].open; ways; ways &= ways - 1) {
            int slack = edge_slack(c, &c->vertices[v], qs_lowest_bit(ways));
            least = slack < least ? slack : least;
        }
    }
    return least > 2 ? (unsigned)(least + 1) / 2 : 1;
}

QS_ALWAYS_INLINE uint32_t grow(qs_clusters *c, uint32_t cluster, bool weighted) {
    unsigned step = weighted ? growth_step(c, cluster) : 1;
    uint32_t first_new = c->vertex_count, next = c->nodes[cluster].head;
    c->nodes[cluster].head = c->nodes[cluster].frontier = 0;
    while (next && make_room(c)) {
        uint32_t v = next;
        next = c->vertices[v].next;
        c->vertices[v].radius = (uint8_t)(c->vertices[v].radius + step);
        cluster = reach(c, cluster, v, weighted);
        if (c->vertices[v].open)
            add_to_frontier(c, cluster, v);
    }
    if (weighted && c->patch->has_erasures)
        flood_erasures(c, first_new);
    return qs_find_cluster(c->nodes, cluster);
}

QS_ALWAYS_INLINE void enqueue_unless_satisfiable(qs_clusters *c, uint32_t cluster) {
    const qs_node *root = &c->nodes[cluster];
    if (root->stuck && !(root->first_link && qs_seams_can_satisfy(c, cluster)))
        enqueue(c, cluster);
}

/* The first clusters */

/* Makes fragments of all lit checks but the isolated pairs. A pair beside a seam is included, since
 * its radius counts towards growing the seam qubit. */
static void seed_unpaired(qs_clusters *c) {
    const qs_sieve *sieve = c->patch->sieve;
    qs_index from = c->patch->first_cell, end = from + c->cells;
    for (size_t word = from / 64; 64 * word < end; word++) {
        uint64_t seeds = sieve->unpaired[word] |
                         (sieve->lit[word] & ~(sieve->inner[2][word] & sieve->inner[3][word]));
        if (seeds && c->cells > CACHED_CELLS)
            for (size_t line = 0; line < 8; line++)
                __builtin_prefetch(c->map + (64 * word - from) + c->m + 512 + 16 * line, 1);
        for (; seeds; seeds &= seeds - 1) {
            qs_index cell = 64 * word + qs_lowest_bit(seeds) - from;
            if (cell < c->cells && !qs_vertex_at(c, (uint32_t)cell) && make_room(c))
                add_lit_fragment(c, (uint32_t)cell);
        }
    }
    for (uint32_t v = 1, seeded = c->vertex_count; v < seeded; v++)
        if (c->vertices[v].sides & QS_TO_SEAMS && make_room(c))
            reach_seams(c, qs_find_cluster(c->nodes, c->vertices[v].fragment), v);
}

static void seed_all(qs_clusters *c) {
    qs_index from = c->patch->first_cell;
    QS_EACH_BIT (at, (const uint8_t *)c->patch->sieve->lit, from, from + c->cells) {
        if (!make_room(c))
            return;
        uint32_t node = add_node(c, true);
        c->vertices[add_vertex(c, (uint32_t)(at - from), node, node)].lit = true;
    }
    if (c->patch->has_erasures)
        flood_erasures(c, 1);
}

QS_ALWAYS_INLINE void grow_all(qs_clusters *c, bool weighted) {
    for (uint32_t node = QS_QUEUES; node < c->node_count; node++)
        if (c->nodes[node].cluster == node)
            enqueue_unless_satisfiable(c, node);
    for (uint32_t cluster = 0; !c->arena->refused && (cluster = take_smallest(c));)
        enqueue_unless_satisfiable(c, grow(c, cluster, weighted));
}

void qs_grow_clusters(qs_clusters *c) {
    if (c->patch->seam_length) {
        seed_all(c);
        grow_all(c, true);
    } else {
        seed_unpaired(c);
        grow_all(c, false);
    }
}
