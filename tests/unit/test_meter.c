/* Both kinds of meter, on ranks that own random pieces, against the geometry's own lists. */
#include "base/thread_team.h"
#include "model/meter.h"
#include "tests/support/models.h"

enum { SHOTS = 2, MOST_RANKS = 4 };

typedef struct trial {
    qs_pauli pauli;
    bool is_modelless;
    qs_rows flips; /* whole rows */
    /* For each rank. */
    qs_arena *arenas[MOST_RANKS];
    qs_parts parts[MOST_RANKS];
    qs_rows detectors[MOST_RANKS], observables[MOST_RANKS];
} trial;

static qseam_status measure(void *context, uint32_t rank, qseam_error *error) {
    trial *t = context;
    const qs_parts *parts = &t->parts[rank];
    qs_arena *arena = t->arenas[rank];
    qs_rows flips = qs_slice_rows(arena, &parts->faults, SHOTS);
    t->detectors[rank] = qs_slice_rows(arena, &parts->detectors[t->pauli], SHOTS);
    t->observables[rank] = qs_rows_new(arena, SHOTS, qs_subject_observables(parts->subject));
    qs_meter meter;
    QS_TRY(t->is_modelless ? qs_meter_init_modelless(arena, parts, t->pauli, SHOTS, &meter, error)
                           : qs_meter_init(arena, parts, t->pauli, SHOTS, SHOTS, &meter, error));
    for (size_t i = 0; i < SHOTS * parts->faults.own.count; i++) {
        struct qs_run run = parts->faults.own.runs[i / SHOTS];
        qs_bits_xor(qs_row(flips, i % SHOTS), run.in_slice, qs_row(t->flips, i % SHOTS),
                    run.in_frame, run.bits);
    }
    return qs_measure(&meter, SHOTS, flips, t->detectors[rank], t->observables[rank], error);
}

static void check_shot(qs_arena *arena, const trial *t, size_t shot) {
    const qs_incidence *incidence = &t->parts[0].incidences[t->pauli];
    uint8_t *lit = qs_rows_new(arena, 1, incidence->checks).data;
    qs_rows flipped = qs_rows_new(arena, 1, incidence->logicals_of.columns);
    qs_index *checks = QS_NEW(arena, qs_index, incidence->most_checks);
    QS_EACH_BIT (qubit, qs_row(t->flips, shot), 0, incidence->code->qubits) {
        const uint32_t *logicals = NULL;
        for (uint32_t i = qs_checks_of(incidence, qubit, checks); i-- > 0;)
            qs_bit_flip(lit, checks[i]);
        for (uint32_t i = qs_logicals_of(incidence, qubit, &logicals); i-- > 0;)
            qs_bit_flip(flipped.data, logicals[i]);
    }
    for (qs_index check = 0; check < incidence->checks; check++) {
        uint32_t rank = qs_parts_detector_owner(&t->parts[0], t->pauli, check);
        qs_index position = qs_slice_position(&t->parts[rank].detectors[t->pauli], check);
        assert_int_equal(qs_bit(qs_row(t->detectors[rank], shot), position), qs_bit(lit, check));
    }
    assert_memory_equal(qs_row(t->observables[0], shot), flipped.data, flipped.stride);
}

TEST(a_meter_agrees_with_the_geometry) {
    qs_random random = test_random();
    for (unsigned number = 0; number < 200; number++) {
        QS_SCRATCH(arena);
        qs_subject subject = random_code_subject(&arena, &random, number % 16 < 4 ? 41 : 13);
        uint32_t ranks = 1 + qs_random_below(&random, MOST_RANKS);
        divided_subject *divided = divide_at_random(&arena, &random, subject, ranks);
        trial t = {.pauli = number % 2,
                   .is_modelless = number / 2 % 2,
                   .flips = qs_rows_new(&arena, SHOTS, subject.code->qubits)};
        for (size_t shot = 0; shot < SHOTS; shot++)
            random_bits(&random, 0.3, qs_row(t.flips, shot), subject.code->qubits);
        for (uint32_t rank = 0; rank < ranks; rank++) {
            t.arenas[rank] = divided->arenas[rank];
            assert_ok(qs_parts_start(&arena, subject, divided->teams[rank], 1, &t.parts[rank],
                                     &test_error));
            t.parts[rank].split = divided->parts.split;
            assert_ok(qs_parts_finish(&arena, &t.parts[rank], &test_error));
        }
        run_on_parts(divided, measure, &t);
        for (size_t shot = 0; shot < SHOTS; shot++)
            check_shot(&arena, &t, shot);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_meter_agrees_with_the_geometry)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
