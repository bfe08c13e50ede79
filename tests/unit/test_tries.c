/* The global decoder's solver with more and more tries. */
#include "global/solver.h"
#include "tests/support/models.h"

enum { SHOTS = 5, MOST_TRIES = 4, MOST_PARTS = 3 };

static const qs_fault_rates rates = {.p = 0.1, .q = 0.05};

typedef struct trial {
    qs_arena *arena;
    qs_subject subject;
    qs_lanes lanes;
    qs_sparse faults;
    uint8_t *lit[SHOTS]; /* by global layered numbers */
    qs_observed observed[QS_PAULIS];

    /* One run. */
    divided_subject *divided;
    uint32_t rounds, tries;
    qs_solver solvers[MOST_PARTS];
} trial;

static double chance_of(const trial *t, qs_index layered_fault) {
    qs_index fault = layered_fault / t->lanes.layers.count;
    if (t->subject.stored)
        return t->subject.stored->probability[fault];
    return fault < t->subject.code->qubits ? rates.p : rates.q;
}

static void draw_shots(qs_random *random, trial *t) {
    uint32_t layers = t->lanes.layers.count;
    qs_rows rows = qs_rows_new(t->arena, (size_t)SHOTS * layers, t->faults.columns / layers);
    t->observed[QS_X_ERRORS] = (qs_observed){rows, .rows_a_shot = layers};
    for (size_t shot = 0; shot < SHOTS; shot++) {
        uint8_t *flips = qs_rows_new(t->arena, 1, t->faults.rows).data;
        for (uint32_t fault = 0; fault < t->faults.rows; fault++)
            qs_bit_xor(flips, fault, qs_random_unit(random) <= chance_of(t, fault));
        t->lit[shot] = lit_by(t->arena, &t->faults, flips);
        QS_EACH_BIT (detector, t->lit[shot], 0, t->faults.columns)
            qs_bit_set(qs_row(rows, shot * layers + detector % layers), detector / layers);
    }
}

static qseam_status solve_part(void *context, uint32_t part, qseam_error *error) {
    trial *t = context;
    const qs_model *const models[QS_PAULIS] = {&t->divided->models[QS_X_ERRORS][part]};
    qs_solver_settings settings = {.rates = rates,
                                   .rounds = t->rounds,
                                   .tries = t->tries,
                                   .isa = qs_isa_widest(),
                                   .most = t->lanes,
                                   .all_flips = true};
    QS_TRY(qs_solver_init(t->divided->arenas[part], models, t->divided->teams[part], &settings,
                          &t->solvers[part], error));
    return qs_solve(&t->solvers[part], t->observed, t->lanes, error);
}

typedef struct answers {
    qs_rows flips;
    int64_t weights[SHOTS];
    uint64_t disputes[SHOTS];
} answers;

/* Asserts that each shot's solution lights its detectors. */
static answers solve(trial *t, divided_subject *divided, uint32_t tries) {
    answers found = {.flips = qs_rows_new(t->arena, SHOTS, t->faults.rows)};
    t->divided = divided;
    t->tries = tries;
    run_on_parts(divided, solve_part, t);
    for (size_t shot = 0; shot < SHOTS; shot++) {
        uint8_t *flips = qs_row(found.flips, shot);
        for (uint32_t part = 0; part < divided->count; part++) {
            const qs_type_solver *type = &t->solvers[part].types[QS_X_ERRORS];
            assert_int_equal(type->verdicts[shot].outcome, QS_SOLVED);
            for (size_t i = 0; i < type->flips[shot].count; i++)
                qs_bit_flip(flips, overall_layered_fault(type->model, t->lanes.layers,
                                                         type->flips[shot].items[i]));
            found.disputes[shot] = type->disputes[shot];
        }
        assert_memory_equal(lit_by(t->arena, &t->faults, flips), t->lit[shot],
                            qs_bytes_for(t->faults.columns));
        QS_EACH_BIT (fault, flips, 0, t->faults.rows)
            found.weights[shot] += qs_ratio_of(chance_of(t, fault));
    }
    return found;
}

/* Layers have an open top, under which the solver lists the measurement faults too. */
static trial start_trial(qs_arena *arena, qs_random *random, unsigned number) {
    trial t = {arena,
               number % 2 ? random_code_subject(arena, random, 7)
                          : random_stored_subject(arena, random, 200, 100),
               {SHOTS, {1, false}, SHOTS},
               .rounds = number % 3 * 5};
    if (number % 4 == 3)
        t.lanes = (qs_lanes){SHOTS, {2, true}, (size_t)2 * SHOTS};
    t.divided = divide_at_random(arena, random, t.subject, 1);
    t.faults = plain_faults(arena, &t.divided->parts, QS_X_ERRORS, t.lanes.layers);
    draw_shots(random, &t);
    return t;
}

TEST(a_further_try_never_raises_the_weight_and_often_lowers_it) {
    qs_random random = test_random();
    unsigned lowered = 0;
    for (unsigned number = 0; number < 60; number++) {
        QS_SCRATCH(arena);
        trial t = start_trial(&arena, &random, number);
        answers before = solve(&t, t.divided, 1);
        for (uint32_t tries = 2; tries <= MOST_TRIES; tries++) {
            answers after = solve(&t, t.divided, tries);
            for (size_t shot = 0; shot < SHOTS; shot++) {
                assert_true(after.weights[shot] <= before.weights[shot]);
                assert_true(after.disputes[shot] >= before.disputes[shot]);
                lowered += after.weights[shot] < before.weights[shot];
            }
            before = after;
        }
    }
    assert_true(lowered > 30);
}

TEST(tries_on_several_parts_give_the_answers_of_one) {
    qs_random random = test_random();
    uint64_t disputes = 0;
    for (unsigned number = 0; number < 12; number++) {
        QS_SCRATCH(arena);
        trial t = start_trial(&arena, &random, number);
        answers alone = solve(&t, t.divided, 3);
        uint32_t parts = 2 + qs_random_below(&random, MOST_PARTS - 1);
        answers together = solve(&t, divide_at_random(&arena, &random, t.subject, parts), 3);
        assert_memory_equal(together.flips.data, alone.flips.data, SHOTS * alone.flips.stride);
        assert_memory_equal(together.disputes, alone.disputes, sizeof alone.disputes);
        for (size_t shot = 0; shot < SHOTS; shot++)
            disputes += alone.disputes[shot];
    }
    assert_true(disputes > 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_further_try_never_raises_the_weight_and_often_lowers_it),
        cmocka_unit_test(tries_on_several_parts_give_the_answers_of_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
