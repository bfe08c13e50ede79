#include "staged/patch/trace.h"

#include "staged/patch/clusters.h"
#include "staged/patch/union_find.h"

/* Isolated pairs that no cluster reached have no vertices, but they are clusters all the same. */
static void trace_pairs(const qs_sieve *sieve, const uint8_t *lit, uint32_t cells,
                        uint8_t *traces) {
    QS_EACH_BIT (cell, lit, 0, cells) {
        traces[cell] |= QS_IN_CLUSTER;
        for (unsigned axis = 0; axis < 2; axis++) {
            qs_index next = cell + qs_axis_step(sieve->m, axis);
            if (qs_bit((const uint8_t *)sieve->inner[axis], cell) && qs_bit(lit, next)) {
                traces[cell] |= (uint8_t)(1U << axis);
                traces[next] |= (uint8_t)(4U << axis);
            }
        }
    }
}

qseam_status qs_trace_clusters(const qs_sector *sector, qs_patch patch, const uint8_t *lit,
                               uint8_t *traces, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_patch_bounds bounds = {qs_sector_faces_of(sector, patch.number),
                              qs_sparse_weight(sector->seams, patch.number)};
    qs_clusters *c = NULL;
    QS_TRY(qs_union_find_new(&scratch, sector, bounds, &c, error));
    uint32_t cells = bounds.faces * sector->m * sector->m;
    qs_patch_answer answer = qs_patch_answer_new(&scratch, sector->m, bounds);
    qs_sieve sieve;
    QS_TRY(qs_sieve_init(&scratch, sector->m, bounds.faces, QS_ISA_PORTABLE, &sieve, error));
    qs_bits_xor((uint8_t *)sieve.lit, 0, lit, 0, cells);
    sieve.kernels->sift(&sieve, qs_sieve_words(cells));
    patch.sieve = &sieve;
    QS_TRY(qs_union_find_decode(c, &patch, &answer, error));

    memset(traces, 0, cells);
    trace_pairs(&sieve, lit, cells, traces);
    for (uint32_t v = 1; v < c->vertex_count; v++)
        traces[c->vertices[v].cell] =
            (uint8_t)(QS_IN_CLUSTER | (QS_ALL_DIRECTIONS & ~c->vertices[v].open));
    return QSEAM_OK;
}
