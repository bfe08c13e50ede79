#include "tests/support/harness.h"

#include "code/flat.h"
#include "partition/partition.h"

harness *harness_new(qs_arena *arena, const qs_code *code, qs_pauli pauli,
                     qs_staged_options options) {
    harness *h = QS_NEW(arena, harness, 1);
    h->code = code;
    h->team = qs_team_of_one();
    options.corrections = true;
    assert_ok(qs_sector_init(arena, code, pauli, &h->sector, &test_error));
    assert_ok(qs_partition(arena, &h->sector, 1, QS_BY_METIS, &h->owners, &test_error));
    assert_ok(
        qs_subdomain_init(arena, &h->sector, &h->owners, &h->team, &h->subdomain, &test_error));
    assert_ok(qs_staged_init(arena, &h->subdomain, &options, &h->decoder, &test_error));
    h->error = qs_rows_new(arena, 1, code->qubits).data;
    h->syndrome = qs_rows_new(arena, 1, h->sector.checks).data;
    h->logicals = qs_rows_new(arena, 1, code->scaffold.lx.rows).data;
    h->batch = (qs_batch){.shots = 1,
                          .syndromes = qs_rows_new(arena, 1, h->sector.checks),
                          .predictions = qs_rows_new(arena, 1, code->scaffold.lx.rows),
                          .corrections = qs_rows_new(arena, 1, code->qubits),
                          .outcomes = QS_NEW(arena, uint8_t, 1)};
    if (options.erasures)
        h->batch.erasures = qs_rows_new(arena, 1, code->qubits);
    return h;
}

void flat_measure(const qs_sector *sector, const uint8_t *flips, uint8_t *syndrome,
                  uint8_t *logicals) {
    qs_index checks[256];
    assert_true(qs_flat_max_checks(sector) <= QS_COUNT(checks));
    memset(syndrome, 0, qs_bytes_for(sector->checks));
    memset(logicals, 0, qs_bytes_for(sector->logicals->rows));
    QS_EACH_BIT (qubit, flips, 0, sector->code->qubits) {
        for (uint32_t i = qs_flat_checks(sector, qubit, checks); i-- > 0;)
            qs_bit_flip(syndrome, checks[i]);
        uint32_t region = qs_flat_region(sector, qubit);
        for (uint32_t k = 0; region != QS_NONE && k < sector->logicals->rows; k++)
            qs_bit_xor(logicals, k, qs_sparse_find(sector->logicals, k, region) != QS_NONE);
    }
}

bool harness_corrects(harness *h) {
    const qs_batch *batch = &h->batch;
    flat_measure(&h->sector, h->error, batch->syndromes.data, h->logicals);
    assert_ok(qs_staged_decode(&h->decoder, batch, &test_error));
    assert_int_not_equal(batch->outcomes[0], QS_IMPOSSIBLE);
    if (batch->outcomes[0] != QS_SOLVED)
        return false;
    bool right = memcmp(h->logicals, batch->predictions.data, batch->predictions.stride) == 0;
    flat_measure(&h->sector, batch->corrections.data, h->syndrome, h->logicals);
    assert_memory_equal(h->syndrome, batch->syndromes.data, batch->syndromes.stride);
    assert_memory_equal(h->logicals, batch->predictions.data, batch->predictions.stride);
    return right;
}
