#include "tests/support/lone_patch.h"

qs_code *product_of_stars(qs_arena *arena, patch_shape shape, qs_pauli pauli) {
    qs_entries seams = {.arena = arena}, arms = {.arena = arena};
    uint32_t regions = shape.a + shape.b, squares = shape.a * shape.b;
    for (uint32_t region = 0; region < regions; region++)
        qs_entries_add(&seams, 0, region);
    for (uint32_t square = 0; square < squares; square++) {
        qs_entries_add(&arms, square, square / shape.b);
        qs_entries_add(&arms, square, shape.a + square % shape.b);
    }
    qs_sparse checks[2];
    assert_ok(qs_sparse_from_entries(arena, &seams, 1, regions, &checks[0], &test_error));
    assert_ok(qs_sparse_from_entries(arena, &arms, squares, regions, &checks[1], &test_error));
    return code_from_checks(arena, checks[pauli], checks[!pauli], shape.L);
}

lone_patch lone_patch_new(qs_arena *arena, patch_shape shape, qs_pauli pauli, qs_patch_kind kind) {
    qs_code *code = product_of_stars(arena, shape, pauli);
    qs_staged_options options = qs_staged_defaults();
    options.erasures = true;
    options.patch = kind;
    lone_patch p = {harness_new(arena, code, pauli, options), shape,
                    QS_NEW(arena, uint32_t, code->qubits), 0};
    for (uint32_t i = 0; i < (shape.a + shape.b) * code->m; i++)
        p.qubits[p.count++] = (uint32_t)p.h->sector.first_seam_qubit + i;
    for (qs_index qubit = p.h->sector.first_square_qubit; qubit < code->qubits; qubit++)
        p.qubits[p.count++] = (uint32_t)qubit;
    return p;
}

void lone_patch_clear(const lone_patch *p) {
    memset(p->h->error, 0, qs_bytes_for(p->h->code->qubits));
    qs_rows_clear(p->h->batch.erasures, 1);
}

uint32_t lone_patch_decode(const lone_patch *p) {
    const qs_batch *batch = &p->h->batch;
    assert_true(harness_corrects(p->h));
    uint32_t weight = 0;
    for (uint32_t i = 0; i < p->count; i++)
        weight += qs_bit(batch->corrections.data, p->qubits[i]) &&
                  !qs_bit(batch->erasures.data, p->qubits[i]);
    return weight;
}
