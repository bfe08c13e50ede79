#include "staged/lengths.h"

qs_lengths qs_lengths_new(qs_arena *arena, const qs_subdomain *subdomain) {
    size_t m = subdomain->sector->m, cells = subdomain->bounds.faces * m * m;
    return (qs_lengths){subdomain,
                        {QS_NEW(arena, uint8_t, cells + QS_NODE_BATCH),
                         QS_NEW(arena, uint8_t, cells + QS_NODE_BATCH)},
                        QS_NEW(arena, uint8_t, subdomain->bounds.seams * m + QS_NODE_BATCH)};
}

static void attach(const qs_lengths *lengths, qs_patch *patch) {
    patch->length[0] = lengths->axes[0];
    patch->length[1] = lengths->axes[1];
    patch->seam_length = lengths->seams;
}

static void attach_unit_lengths(const qs_lengths *lengths, qs_patch *patch) {
    const qs_sector *sector = lengths->subdomain->sector;
    size_t m = sector->m;
    for (unsigned axis = 0; axis < 2; axis++)
        memset(lengths->axes[axis], QS_UNIT_LENGTH,
               qs_sector_faces_of(sector, patch->number) * m * m);
    memset(lengths->seams, QS_UNIT_LENGTH, qs_sparse_weight(sector->seams, patch->number) * m);
    attach(lengths, patch);
}

void qs_lengths_weigh(const qs_lengths *lengths, qs_shot_range range, size_t shot,
                      qs_patch *patch) {
    const qs_sector *sector = lengths->subdomain->sector;
    uint32_t first_face = sector->patch_start[patch->number],
             faces = qs_sector_faces_of(sector, patch->number);
    uint32_t first_seam = sector->seams->start[patch->number],
             seams = qs_sparse_weight(sector->seams, patch->number);
    const qs_node_kernels *kernels = range.prepass->propagation.squares.kernels;
    size_t m = sector->m;
    for (unsigned axis = 0; axis < 2; axis++) {
        /* A patch's faces lie back to back. */
        qs_range_ratios(range, shot, QS_SIDE_QUBITS, 2 * first_face + axis, faces * m * m,
                        (int8_t *)lengths->axes[axis]);
        kernels->lengths((int8_t *)lengths->axes[axis], faces * m * m);
    }
    for (uint32_t i = 0; i < seams; i++)
        qs_range_ratios(range, shot, QS_SEAM_QUBITS, first_seam + i, m,
                        (int8_t *)lengths->seams + i * m);
    kernels->lengths((int8_t *)lengths->seams, seams * m);
    attach(lengths, patch);
}

static void erase_block(const qs_lengths *lengths, const uint8_t *erasures, qs_index from,
                        qs_index size, uint8_t *block, qs_patch *patch) {
    QS_EACH_BIT (at, erasures, from, from + size) {
        if (!patch->seam_length)
            attach_unit_lengths(lengths, patch);
        patch->has_erasures = true;
        block[qs_sector_turn(lengths->subdomain->sector, at - from, size)] = 0;
    }
}

void qs_lengths_erase(const qs_lengths *lengths, const uint8_t *erasures, qs_patch *patch) {
    const qs_subdomain *subdomain = lengths->subdomain;
    const qs_sector *sector = subdomain->sector;
    uint32_t first_face = sector->patch_start[patch->number];
    uint32_t first_seam = sector->seams->start[patch->number];
    qs_index m = sector->m;
    for (uint32_t f = 0; f < qs_sector_faces_of(sector, patch->number); f++)
        for (unsigned axis = 0; axis < 2; axis++)
            erase_block(lengths, erasures, qs_subdomain_plane_at(subdomain, first_face + f, axis),
                        m * m, lengths->axes[axis] + f * m * m, patch);
    QS_EACH_IN_ROW (seam, sector->seams, patch->number)
        erase_block(lengths, erasures, subdomain->seam_qubits_at[seam], m,
                    lengths->seams + (seam - first_seam) * m, patch);
}
