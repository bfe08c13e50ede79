/* Sum-product at many nodes at once, on log-likelihood ratios of one byte each.
 *
 * A check combines the sizes of two messages as min(a, b, (a + b) / 2 - c), and not below 0. That
 * follows the exact 2 atanh(tanh(a / 2) tanh(b / 2)) to within 0.4, and decodes as well. Bytes put
 * 64 nodes in a vector, need no division, cannot become NaN, and come out the same on every
 * instruction set. They stay within +-127.
 *
 * Kernels work in whole vectors, so arrays are padded to a multiple of QS_NODE_BATCH. */
#ifndef QS_STAGED_PREPASS_NODES_H
#define QS_STAGED_PREPASS_NODES_H

#include "base/isa.h"

#include <stddef.h>
#include <stdint.h>

enum { QS_NODE_BATCH = 64 };

/* The flags of a check. Those of a cell also have bit d set if a message that leaves in direction
 * d gains no prior: its qubit is erased, or is on a seam and adds its own. */
enum { QS_LIT = 0x80 };

/* The unit of ratios is such that a qubit's prior is this, which leaves room for messages of eight
 * priors. The error rate then decides only c, the softening. */
enum { QS_PRIOR = 16 };

/* Nodes of one degree. Port i of node j is at i * width + j. */
typedef struct qs_node_set {
    uint32_t degree;
    size_t width;
    int8_t *in, *out;
    int8_t *port_priors; /* checks: what a message gains on its way out */
    int8_t *own;         /* checks: flags; qubits: priors */
    int8_t *totals;      /* qubits: their ratios */
} qs_node_set;

/* planes[d] holds a message for each cell, travelling in direction d. `cells` also fetches the
 * `count` cells that follow into the cache. */
typedef void qs_cell_kernel(int8_t softening, int8_t *const planes[4], const int8_t *flags,
                            size_t count);

typedef struct qs_node_kernels {
    qs_cell_kernel *start_cells; /* sends bare priors */
    qs_cell_kernel *cells;       /* replaces what arrives with what leaves */
    qs_cell_kernel *join_cells;  /* from what left towards the arms and its reply, to ratios */
    void (*checks)(int8_t softening, const qs_node_set *set);
    void (*qubits)(const qs_node_set *set);

    /* Turns `out` into the ratio of the qubit that both messages have passed. */
    void (*join_ports)(int8_t *out, const int8_t *in, const int8_t *priors, size_t count);

    /* Turns ratios into edge lengths for union-find, in place. */
    void (*lengths)(int8_t *ratios, size_t count);

    /* A bit for each of QS_NODE_BATCH ratios that is negative. */
    uint64_t (*negatives)(const int8_t *ratios);
} qs_node_kernels;

QS_DECLARE_KERNELS(qs_node_kernels);

#endif
