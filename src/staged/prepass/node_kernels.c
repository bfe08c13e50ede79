#include "staged/prepass/nodes.h"
#include "sum_product/vectors.h"

static inline sizes combine(sizes c, sizes a, sizes b) {
    return smaller(smaller(a, b), subtract_clamped(mean(a, b), c));
}

/* The message of this size, with the top bit of `sign` as its sign, and the prior added. */
static inline bytes message(sizes size, bytes sign, bytes prior) {
    return add_clamped(with_sign(size, sign), prior);
}

static inline bytes prior_towards(bytes flags, unsigned direction) {
    return QS_PRIOR & ((flags & (int8_t)(1 << direction)) == 0);
}

static void cells(int8_t softening, int8_t *const planes[4], const int8_t *flags, size_t count) {
    sizes c = (sizes)all(softening);
    int8_t *const plane[4] = {planes[0], planes[1], planes[2], planes[3]};
    for (size_t i = 0; i < count; i += WIDTH) {
        bytes in[4], flag = load(flags + i, WIDTH), parity = flag;
        sizes size[4];
        __builtin_prefetch(flags + i + count, 0, 2);
        for (unsigned d = 0; d < 4; d++) {
            __builtin_prefetch(plane[d] + i + count, 1, 2);
            in[d] = load(plane[d] + i, WIDTH);
            size[d] = size_of(in[d]);
            parity ^= in[d];
        }
        /* What leaves in a direction omits what arrived against it. */
        sizes across[2] = {combine(c, size[1], size[3]), combine(c, size[0], size[2])};
#pragma GCC unroll 4
        for (unsigned d = 0; d < 4; d++)
            store(plane[d] + i,
                  message(combine(c, size[d], across[d % 2]), parity ^ in[d ^ 2],
                          prior_towards(flag, d)),
                  WIDTH);
    }
}

static void start_cells(int8_t softening, int8_t *const planes[4], const int8_t *flags,
                        size_t count) {
    (void)softening;
    int8_t *const plane[4] = {planes[0], planes[1], planes[2], planes[3]};
    for (size_t i = 0; i < count; i += WIDTH)
        for (unsigned d = 0; d < 4; d++)
            store(plane[d] + i, prior_towards(load(flags + i, WIDTH), d), WIDTH);
}

/* Each outgoing message combines what came in at all the other ports. For checks and for qubits
 * alike, a pass forwards leaves in `out` the combination of the earlier ports, and a pass backwards
 * adds the later ones. */
static void checks(int8_t softening, const qs_node_set *set) {
    sizes c = (sizes)all(softening);
    const qs_node_set b = *set;
    for (size_t first = 0; first < b.width && b.degree; first += WIDTH) {
        size_t last = first + (b.degree - 1) * b.width;
        bytes parity = load(b.own + first, WIDTH);
        sizes run = (sizes)all(INT8_MAX);
        for (size_t at = first; at < last; at += b.width) {
            bytes in = load(b.in + at, WIDTH);
            store(b.out + at, (bytes)run, WIDTH);
            run = at == first ? size_of(in) : combine(c, run, size_of(in));
            parity ^= in;
        }
        store(b.out + last, message(run, parity, load(b.port_priors + last, WIDTH)), WIDTH);
        parity ^= load(b.in + last, WIDTH);
        run = size_of(load(b.in + last, WIDTH));
        for (size_t at = last; at > first;) {
            at -= b.width;
            bytes in = load(b.in + at, WIDTH);
            sizes size = at == first ? run : combine(c, run, (sizes)load(b.out + at, WIDTH));
            store(b.out + at, message(size, parity ^ in, load(b.port_priors + at, WIDTH)), WIDTH);
            if (at > first)
                run = combine(c, run, size_of(in));
        }
    }
}

static inline bytes add(bytes a, bytes b) {
    bytes sum = add_clamped(a, b);
    return sum - (sum == INT8_MIN);
}

static void qubits(const qs_node_set *set) {
    const qs_node_set b = *set;
    for (size_t first = 0; first < b.width; first += WIDTH) {
        size_t at = first;
        bytes run = load(b.own + first, WIDTH);
        for (uint32_t port = 0; port < b.degree; port++, at += b.width) {
            store(b.out + at, run, WIDTH);
            run = add(run, load(b.in + at, WIDTH));
        }
        store(b.totals + first, run, WIDTH);
        for (run = all(0); at > first;) {
            at -= b.width;
            store(b.out + at, add(load(b.out + at, WIDTH), run), WIDTH);
            run = add(run, load(b.in + at, WIDTH));
        }
    }
}

/* Each message holds the prior once. */
static inline bytes join(bytes out, bytes in, bytes prior) {
    return add(add(out, -prior), in);
}

static void join_cells(int8_t softening, int8_t *const planes[4], const int8_t *flags,
                       size_t count) {
    (void)softening;
    for (unsigned axis = 0; axis < 2; axis++) {
        int8_t *out = planes[axis], *in = planes[axis + 2];
        for (size_t i = 0; i < count; i += WIDTH)
            store(out + i,
                  join(load(out + i, WIDTH), load(in + i, WIDTH),
                       prior_towards(load(flags + i, WIDTH), axis)),
                  WIDTH);
    }
}

static void join_ports(int8_t *out, const int8_t *in, const int8_t *priors, size_t count) {
    for (size_t i = 0; i < count; i += WIDTH)
        store(out + i, join(load(out + i, WIDTH), load(in + i, WIDTH), load(priors + i, WIDTH)),
              WIDTH);
}

/* A qubit whose ratio equals the prior gets the length 4, where an edge of `staged` has 2. Finer
 * lengths are slower and no more accurate. */
static void lengths(int8_t *ratios, size_t count) {
    for (size_t i = 0; i < count; i += WIDTH) {
        sizes length = (size_of(load(ratios + i, WIDTH)) + QS_PRIOR / 8) / (QS_PRIOR / 4);
        store(ratios + i, (bytes)length - (length == 0), WIDTH);
    }
}

static uint64_t negatives(const int8_t *ratios) {
    uint64_t bits = 0;
    for (size_t i = 0; i < QS_NODE_BATCH; i += WIDTH)
        bits |= sign_bits(load(ratios + i, WIDTH)) << i;
    return bits;
}

const qs_node_kernels QS_KERNELS_HERE(qs_node_kernels) = {
    start_cells, cells, join_cells, checks, qubits, join_ports, lengths, negatives};
