/* The exact patch decoder, against exhaustion and against union-find. */
#include "tests/support/lone_patch.h"

#include "code/flat.h"
#include "staged/patch/exact/min_weight.h"

#ifdef QS_HAVE_CBC

#include "staged/patch/exact/solver.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

static const patch_shape tiny[] = {{2, 2, 3}, {3, 4, 3}, {4, 4, 3},
                                   {2, 2, 5}, {1, 3, 5}, {1, 1, 9}};

/* The patch's checks that a qubit lights. */
static uint32_t lit_by(const lone_patch *p, uint32_t qubit) {
    qs_index checks[8], first = p->h->sector.first_square_check;
    uint32_t lit = 0;
    for (uint32_t n = qs_flat_checks(&p->h->sector, qubit, checks); n-- > 0;)
        lit |= checks[n] < first ? 0 : 1U << (checks[n] - first);
    return lit;
}

static uint32_t count_syndromes(const lone_patch *p) {
    return 1U << (p->h->sector.checks - p->h->sector.first_square_check);
}

/* For every syndrome, the least length of all the errors that have it. */
static uint32_t *exhaust(qs_arena *arena, const lone_patch *p, const uint8_t *lengths) {
    uint32_t syndromes = count_syndromes(p), *least = QS_NEW(arena, uint32_t, syndromes);
    memset(least + 1, 0x3F, (syndromes - 1) * sizeof *least);
    for (uint32_t i = 0; i < p->count; i++)
        for (uint32_t s = 0, lit = lit_by(p, p->qubits[i]); s < syndromes; s++)
            least[s] = (uint32_t)qs_min(least[s], least[s ^ lit] + lengths[i]);
    return least;
}

TEST(the_pipeline_finds_the_least_weight_outside_the_erasure) {
    qs_random random = test_random();
    for (size_t i = 0; i < 2 * QS_COUNT(tiny); i++) {
        QS_SCRATCH(arena);
        lone_patch p = lone_patch_new(&arena, tiny[i / 2], i % 2, QS_MIN_WEIGHT);
        uint8_t *lengths = QS_NEW(&arena, uint8_t, p.count);
        for (unsigned erasing = 0; erasing < 2; erasing++) {
            random_bits(&random, 0.2 * erasing, p.h->batch.erasures.data, p.h->code->qubits);
            for (uint32_t n = 0; n < p.count; n++)
                lengths[n] = !qs_bit(p.h->batch.erasures.data, p.qubits[n]);
            const uint32_t *least = exhaust(&arena, &p, lengths);
            for (unsigned shot = 1; shot <= 20; shot++) {
                random_bits(&random, 0.02 * shot, p.h->error, p.h->code->qubits);
                uint32_t weight = lone_patch_decode(&p);
                assert_int_equal(
                    weight,
                    least[qs_field(p.h->batch.syndromes.data, p.h->sector.first_square_check, 20)]);
            }
        }
    }
}

/* Calls the decoder itself, for X errors. Returns the length of its answer. */
static uint32_t decode_with_lengths(const lone_patch *p, const uint8_t *lengths,
                                    uint32_t syndrome) {
    QS_SCRATCH(arena);
    const qs_sector *sector = &p->h->sector;
    uint32_t m = sector->m, faces = p->shape.a * p->shape.b, on_seams = sector->regions * m;
    uint64_t lit[3] = {syndrome};
    uint8_t planes[2][32], flips[2][32] = {{0}};
    for (uint32_t n = 0; n < p->count - on_seams; n++)
        planes[n / (m * m) % 2][n / (2 * m * m) * m * m + n % (m * m)] = lengths[on_seams + n];
    qs_patch patch = {.sieve = &(qs_sieve){.lit = lit},
                      .length = {planes[0], planes[1]},
                      .seam_length = lengths,
                      .flips = {flips[0], flips[1]}};
    qs_patch_answer answer =
        qs_patch_answer_new(&arena, m, (qs_patch_bounds){faces, sector->regions});
    assert_ok(qs_min_weight_decode(sector, &patch, &answer, &test_error));
    uint32_t total = 0;
    for (uint32_t i = 0; i < answer.crossing_count; i++)
        total += lengths[answer.crossings[i].edge * m + answer.crossings[i].t];
    for (unsigned axis = 0; axis < 2; axis++)
        QS_EACH_BIT (cell, flips[axis], 0, faces * m * m)
            total += planes[axis][cell];
    return total;
}

TEST(any_lengths_are_honoured) {
    qs_random random = test_random();
    for (size_t i = 0; i < QS_COUNT(tiny); i++) {
        QS_SCRATCH(arena);
        lone_patch p = lone_patch_new(&arena, tiny[i], QS_X_ERRORS, QS_MIN_WEIGHT);
        uint8_t *lengths = QS_NEW(&arena, uint8_t, p.count);
        for (uint32_t n = 0; n < p.count; n++)
            lengths[n] = (uint8_t)qs_random_below(&random, 41);
        const uint32_t *least = exhaust(&arena, &p, lengths);
        for (unsigned shot = 0; shot < 30; shot++) {
            uint32_t syndrome = qs_random_below(&random, count_syndromes(&p));
            assert_int_equal(decode_with_lengths(&p, lengths, syndrome), least[syndrome]);
        }
    }
}

TEST(union_find_is_never_lighter) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    const patch_shape shape = {3, 4, 9};
    lone_patch exact = lone_patch_new(&arena, shape, QS_X_ERRORS, QS_MIN_WEIGHT);
    lone_patch fast = lone_patch_new(&arena, shape, QS_X_ERRORS, QS_UNION_FIND);
    fast.h->error = exact.h->error;
    unsigned heavier = 0;
    for (unsigned shot = 1; shot <= 40; shot++) {
        random_bits(&random, 0.003 * shot, exact.h->error, exact.h->code->qubits);
        uint32_t least = lone_patch_decode(&exact), found = lone_patch_decode(&fast);
        assert_true(least <= found);
        heavier += least < found;
    }
    assert_true(heavier > 0);
}

static atomic_int interrupts_sent, interrupts_seen;
static atomic_bool solving;

static void count_interrupt(int number) {
    (void)number;
    interrupts_seen++;
}

/* raise returns only after this thread has run whichever handler the process has. */
static void *keep_interrupting(void *unused) {
    do {
        raise(SIGINT);
        interrupts_sent++;
        usleep(50);
    } while (solving);
    return unused;
}

/* Each corner of a triangle must be covered once, by a cheap side or on its own. Half of each side
 * would do that, so the linear relaxation fails, and Cbc has to run. */
TEST(cbc_swallows_no_ctrl_c_that_another_thread_takes) {
    QS_SCRATCH(arena);
    qs_program program = {.terms = matrix_from_text(&arena, "110 011 101 100 010 001"),
                          .costs = (double[]){1, 1, 1, 5, 6, 7},
                          .targets = (double[]){1, 1, 1}};
    const bool expected[] = {false, true, false, true, false, false};
    pthread_t other;
    sigaction(SIGINT, &(struct sigaction){.sa_handler = count_interrupt}, NULL);
    solving = true;
    pthread_create(&other, NULL, keep_interrupting, NULL);
    for (unsigned turn = 0; turn < 50; turn++) {
        bool chosen[QS_COUNT(expected)];
        assert_ok(qs_solver_minimise(&program, chosen, &test_error));
        assert_memory_equal(chosen, expected, sizeof chosen);
    }
    solving = false;
    pthread_join(other, NULL);
    signal(SIGINT, SIG_DFL);
    assert_int_equal(interrupts_seen, interrupts_sent);
}

TEST(a_large_L_is_refused) {
    QS_SCRATCH(arena);
    qs_sector sector;
    assert_ok(qs_sector_init(&arena, code_from_spec(&arena, "toric:2", QS_MIN_WEIGHT_MAX_L + 2),
                             QS_X_ERRORS, &sector, &test_error));
    assert_refused(qs_min_weight_require(&sector, &test_error), "takes L up to");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_pipeline_finds_the_least_weight_outside_the_erasure),
        cmocka_unit_test(any_lengths_are_honoured),
        cmocka_unit_test(union_find_is_never_lighter),
        cmocka_unit_test(cbc_swallows_no_ctrl_c_that_another_thread_takes),
        cmocka_unit_test(a_large_L_is_refused),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#else

TEST(a_build_without_cbc_refuses) {
    QS_SCRATCH(arena);
    lone_patch p = lone_patch_new(&arena, (patch_shape){2, 2, 3}, QS_X_ERRORS, QS_UNION_FIND);
    assert_refused(qs_min_weight_require(&p.h->sector, &test_error), "needs Cbc");
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_build_without_cbc_refuses)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

#endif
