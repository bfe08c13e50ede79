/* Each vertex with checks guesses the lightest error in its view. Every qubit is in the views of
 * two such vertices, and the mismatch is where their guesses differ. The decoder then takes local
 * codewords off the mismatch, at vertices of all four corners, while that makes it lighter.
 *
 * The correction is the guess of one corner, the base, plus the part of each codeword that leaves
 * the base's checks alone. The remaining parts leave the opposite corner's checks alone, so once
 * the mismatch is gone the correction satisfies both. */
#include "staged/outer/tanner/mismatch.h"

#include "staged/outer/metachecks.h"
#include "staged/outer/tanner/dual_tensor.h"

/* Taking a codeword x off the mismatch lowers its weight by (1 - epsilon) |x| for some epsilon.
 * Vertices are queued by the epsilon of their best codeword, rounded down to a multiple of
 * 1 / QUEUES, and the smallest goes first. */
enum { QUEUES = 16 };

/* Vertex `corner * order + g`. The nodes after the last vertex head the queues, which are rings. */
typedef struct vertex {
    uint64_t mismatch; /* in its view */
    uint32_t syndrome; /* of that, in the local code */
    uint32_t earlier, later;
    bool stale;
} vertex;

typedef struct decoder {
    qs_dual_tensor local;
    qs_metachecks metachecks;
    uint32_t order, view_size, base;
    uint32_t *view;                  /* the qubits of each vertex */
    uint32_t (*corners)[QS_CORNERS]; /* the vertices of each qubit */

    vertex *vertices;
    uint32_t *stale, stale_count;
    uint32_t weight; /* of the mismatch */
} decoder;

static uint32_t queue_head(const decoder *d, uint32_t queue) {
    return QS_CORNERS * d->order + queue;
}

/* A vertex that is in no queue is a ring of its own. */
static void dequeue(vertex *vertices, uint32_t v) {
    vertices[vertices[v].earlier].later = vertices[v].later;
    vertices[vertices[v].later].earlier = vertices[v].earlier;
    vertices[v].earlier = vertices[v].later = v;
}

static void enqueue(vertex *vertices, uint32_t head, uint32_t v) {
    vertices[v].earlier = vertices[head].earlier;
    vertices[v].later = head;
    vertices[vertices[head].earlier].later = v;
    vertices[head].earlier = v;
}

static uint64_t nearest_codeword(const decoder *d, uint32_t v) {
    return d->vertices[v].mismatch ^ d->local.lightest[d->vertices[v].syndrome];
}

static void requeue(const decoder *d, uint32_t v) {
    uint64_t mismatch = d->vertices[v].mismatch, codeword = nearest_codeword(d, v);
    uint32_t size = qs_popcount(codeword), outside = qs_popcount(codeword & ~mismatch);
    dequeue(d->vertices, v);
    if (2 * outside < size)
        enqueue(d->vertices, queue_head(d, 2 * outside * QUEUES / size), v);
}

/* The vertex with the best codeword, or QS_NONE. */
static uint32_t choose_vertex(decoder *d) {
    for (uint32_t i = 0; i < d->stale_count; i++) {
        d->vertices[d->stale[i]].stale = false;
        requeue(d, d->stale[i]);
    }
    d->stale_count = 0;
    for (uint32_t head = queue_head(d, 0); head < queue_head(d, QUEUES); head++)
        if (d->vertices[head].later != head)
            return d->vertices[head].later;
    return QS_NONE;
}

/* A qubit has the same position in all four of its views. */
static void add_to_mismatch(decoder *d, uint32_t v, uint64_t word) {
    d->weight += qs_popcount(word) - 2 * qs_popcount(word & d->vertices[v].mismatch);
    for (; word; word &= word - 1) {
        unsigned at = qs_lowest_bit(word);
        const uint32_t *corners = d->corners[d->view[v * d->view_size + at]];
        for (unsigned corner = 0; corner < QS_CORNERS; corner++) {
            vertex *other = &d->vertices[corners[corner]];
            other->mismatch ^= UINT64_C(1) << at;
            other->syndrome ^= d->local.toggles[at];
            if (!other->stale)
                d->stale[d->stale_count++] = corners[corner];
            other->stale = true;
        }
    }
}

static void add_to_correction(const decoder *d, uint32_t v, uint64_t word, uint8_t *flips) {
    for (; word; word &= word - 1)
        qs_bit_flip(flips, d->view[v * d->view_size + qs_lowest_bit(word)]);
}

/* The base has the first half of the checks, and the opposite corner the second. */
static void guess_locally(decoder *d, const uint8_t *syndrome, uint8_t *flips) {
    uint32_t checks = d->local.checks, end = 2 * d->order * checks;
    for (qs_index at = 0; (at = qs_bits_next(syndrome, at, end)) < end;) {
        uint32_t number = (uint32_t)at / checks;
        bool in_base = number < d->order;
        uint32_t v = (in_base ? d->base : d->base ^ 3) * d->order + number % d->order;
        uint64_t guess = d->local.lightest[qs_field(syndrome, number * checks, checks)];
        add_to_mismatch(d, v, guess);
        add_to_correction(d, v, in_base ? guess : 0, flips);
        at = (number + 1) * checks;
    }
}

/* The part of a codeword that goes into the correction. It depends on the steps that lead from the
 * base to the vertex's corner: none, a left one, a right one, or both. */
static uint64_t part_for_base(const decoder *d, uint32_t v, uint64_t codeword) {
    uint64_t columns = qs_dual_tensor_columns(&d->local, codeword);
    uint64_t parts[QS_CORNERS] = {codeword, codeword ^ columns, columns, 0};
    return parts[v / d->order ^ d->base];
}

static void reset(decoder *d) {
    for (uint32_t v = 0; v < queue_head(d, QUEUES); v++)
        d->vertices[v] = (vertex){.earlier = v, .later = v};
    d->weight = 0;
}

static qs_outcome decode(void *state, const uint8_t *syndrome, const qs_confidence *confidences,
                         uint8_t *flips) {
    (void)confidences;
    decoder *d = state;
    guess_locally(d, syndrome, flips);
    for (uint32_t v = 0; (v = choose_vertex(d)) != QS_NONE;) {
        uint64_t codeword = nearest_codeword(d, v);
        add_to_mismatch(d, v, codeword);
        add_to_correction(d, v, part_for_base(d, v, codeword), flips);
    }
    if (d->weight == 0)
        return QS_SOLVED;
    reset(d);
    return qs_metachecks_violated(&d->metachecks, syndrome) ? QS_IMPOSSIBLE : QS_GAVE_UP;
}

static void fill_views(const decoder *d, const qs_tanner *tanner) {
    for (uint32_t qubit = 0; qubit < d->order * d->view_size; qubit++) {
        for (unsigned corner = 0; corner < QS_CORNERS; corner++) {
            uint32_t v = corner * d->order + qs_tanner_corner(tanner, qubit, corner);
            d->corners[qubit][corner] = v;
            d->view[v * d->view_size + qubit % d->view_size] = qubit;
        }
    }
}

qseam_status qs_mismatch_init(qs_arena *arena, const qs_sector *sector, qs_serial_outer *serial,
                              qseam_error *error) {
    const qs_tanner *tanner = sector->code->scaffold.tanner;
    if (!tanner)
        return QS_BAD_INPUT(error, "the tanner decoder needs a scaffold built from a tanner: SPEC; "
                                   "use bposd, flip or global on this one");
    decoder *d = QS_NEW(arena, decoder, 1);
    QS_TRY(qs_arena_status(arena, error));
    *serial = (qs_serial_outer){decode, d};
    *d = (decoder){.order = tanner->order,
                   .view_size = qs_tanner_view_size(tanner),
                   .base = sector->mirrored ? 0 : 1,
                   .view = QS_NEW(arena, uint32_t, QS_CORNERS * sector->regions),
                   .corners = qs_arena_alloc(arena, sector->regions, sizeof *d->corners),
                   .vertices = QS_NEW(arena, vertex, QS_CORNERS * tanner->order + QUEUES),
                   .stale = QS_NEW(arena, uint32_t, QS_CORNERS * tanner->order)};
    qs_local_code checks[QS_HANDS];
    for (unsigned hand = 0; hand < QS_HANDS; hand++)
        checks[hand] =
            sector->mirrored ? tanner->codes[hand] : qs_local_code_dual(&tanner->codes[hand]);
    QS_TRY(qs_dual_tensor_init(arena, checks, &d->local, error));
    fill_views(d, tanner);
    reset(d);
    return qs_metachecks_find(arena, sector->arms, &d->metachecks, error);
}
