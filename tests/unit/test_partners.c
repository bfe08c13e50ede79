/* Separating a model into pure faults, and letting partners inform each other's priors. */
#include "sum_product/partners.h"
#include "tests/support/models.h"

#include <math.h>

/* Each side is a ring of detectors, with a fault between each pair of neighbours. */
enum { RING = 120, PURE = 2 * RING, MIXED = 1500, MOST_PARTS = 3 };

typedef struct recipe {
    uint32_t count, summands[PURE + MIXED][2];
    double probability[PURE + MIXED];
    uint32_t start[2][PURE + MIXED + 1], target[2][4 * (PURE + MIXED)]; /* detectors, observables */
} recipe;

static void add_error(recipe *r, const uint32_t *names, uint32_t first, uint32_t second, double p) {
    uint32_t e = r->count++, detectors = r->start[0][e], observables = r->start[1][e];
    r->summands[e][0] = first;
    r->summands[e][1] = second;
    r->probability[e] = p;
    for (unsigned i = 0; i < 2 && r->summands[e][i] != QS_NONE; i++) {
        uint32_t pure = r->summands[e][i];
        r->target[0][detectors++] = names[pure];
        r->target[0][detectors++] = names[pure - pure % RING + (pure + 1) % RING];
        if (pure % RING == 0)
            r->target[1][observables++] = pure / RING;
    }
    r->start[0][e + 1] = detectors;
    r->start[1][e + 1] = observables;
}

/* The detectors' numbers are shuffled, so they say nothing of the sides. */
static recipe *random_recipe(qs_arena *arena, qs_random *random) {
    recipe *r = QS_NEW(arena, recipe, 1);
    uint32_t names[PURE];
    for (uint32_t i = 0; i < PURE; i++)
        names[i] = i;
    qs_random_shuffle(random, names, PURE);
    for (uint32_t pure = 0; pure < PURE; pure++)
        add_error(r, names, pure, QS_NONE, 0.01 * qs_random_unit(random));
    for (uint32_t i = 0; i < MIXED; i++)
        add_error(r, names, i % RING, RING + (i + i / RING) % RING, 0.002 * qs_random_unit(random));
    return r;
}

static qs_stored_model *model_of(qs_arena *arena, const recipe *r) {
    qs_stored_model *model = QS_NEW(arena, qs_stored_model, 1);
    qs_error_lists errors = {r->count,
                             r->probability,
                             {PURE, r->start[0], r->target[0]},
                             .observables = {3, r->start[1], r->target[1]}};
    assert_ok(qs_stored_model_init(arena, &errors, model, &test_error));
    return model;
}

static double total_chance(const recipe *r, uint32_t pure) {
    double bias = 1;
    for (uint32_t e = 0; e < r->count; e++)
        if (r->summands[e][0] == pure || r->summands[e][1] == pure)
            bias *= 1 - 2 * r->probability[e];
    return (1 - bias) / 2;
}

TEST(pure_faults_keep_their_errors_and_gain_the_mixed_chances) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    const recipe *r = random_recipe(&arena, &random);
    const qs_stored_model *pure = model_of(&arena, r)->pure;
    assert_non_null(pure);
    assert_int_equal(pure->detectors.rows, PURE);
    assert_int_equal(qs_sparse_entries(&pure->partners.of), 2 * MIXED);
    for (uint32_t fault = 0; fault < PURE; fault++) {
        assert_int_equal(pure->error_of[fault], fault);
        assert_float_equal(pure->probability[fault], total_chance(r, fault), 1e-7);
    }
}

TEST(an_odd_fault_stays_whole_and_the_rest_are_separated) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    recipe *r = random_recipe(&arena, &random);
    r->target[1][r->start[1][r->count]++] = 2; /* an observable that no pure fault flips */
    assert_int_equal(model_of(&arena, r)->pure->detectors.rows, PURE + 1);
    r->start[1][r->count]--;
    /* A correction could not name fault 0 as a half, so the mixed faults that have it are kept. */
    const double odd_chances[] = {0, 0.7, 1};
    for (size_t i = 0; i < QS_COUNT(odd_chances); i++) {
        r->probability[0] = odd_chances[i];
        assert_int_equal(model_of(&arena, r)->pure->detectors.rows,
                         PURE + qs_ceil_div(MIXED, RING));
    }
    r->probability[0] = 0.5; /* as on a dead qubit */
    assert_int_equal(model_of(&arena, r)->pure->detectors.rows, PURE);
    assert_null(random_stored_subject(&arena, &random, 2000, 300).stored->pure);
}

/* The arrays hold the lanes of each pure fault, by its overall number. */
typedef struct trial {
    divided_subject *divided;
    qs_isa isa;
    qs_lanes lanes;
    int8_t *priors, *ratios, *assumed, *informed;
} trial;

static int8_t *own_lanes(const trial *t, uint32_t part, const int8_t *all) {
    const qs_model *model = &t->divided->models[QS_X_ERRORS][part];
    size_t lanes = t->lanes.count;
    int8_t *own = qs_lanes_new(t->divided->arenas[part], model->faults * lanes);
    for (uint32_t fault = 0; fault < model->faults; fault++)
        memcpy(own + fault * lanes, all + qs_overall_fault(model, fault) * lanes, lanes);
    return own;
}

static qseam_status inform_part(void *context, uint32_t part, qseam_error *error) {
    const trial *t = context;
    const qs_model *model = &t->divided->models[QS_X_ERRORS][part];
    qs_sum_product run = {model, t->divided->teams[part], .priors = own_lanes(t, part, t->assumed),
                          .ratios = own_lanes(t, part, t->ratios)};
    qs_partner_state partner_state;
    QS_TRY(qs_partner_state_init(t->divided->arenas[part], &run, t->lanes, t->isa, &partner_state,
                                 error));
    qs_inform_priors(&partner_state, own_lanes(t, part, t->priors), t->lanes);
    for (uint32_t fault = 0; fault < model->faults; fault++)
        memcpy(t->informed + qs_overall_fault(model, fault) * t->lanes.count,
               partner_state.informed + fault * t->lanes.count, t->lanes.count);
    return QSEAM_OK;
}

static double plain_ratio(const trial *t, const recipe *r, const qs_stored_model *pure, size_t at) {
    size_t fault = at / t->lanes.count, lane = at % t->lanes.count;
    double chance = r->probability[fault];
    for (uint32_t e = PURE; e < r->count; e++) {
        uint32_t partner = r->summands[e][fault < RING];
        size_t its = partner * t->lanes.count + lane;
        double ratio = t->priors[its] + t->ratios[its] - t->assumed[its];
        if (r->summands[e][fault >= RING] == fault)
            chance +=
                r->probability[e] / pure->probability[partner] / (1 + exp(ratio / QS_RATIO_UNIT));
    }
    return fmin(QS_MOST_RATIO, QS_RATIO_UNIT * log(1 / fmin(chance, 0.5) - 1));
}

static int8_t *random_lanes(qs_arena *arena, qs_random *random, size_t count, int least) {
    int8_t *lanes = qs_lanes_new(arena, count);
    for (size_t i = 0; i < count; i++)
        lanes[i] = (int8_t)(least + (int)qs_random_below(random, (uint32_t)(QS_NEVER - least)));
    return lanes;
}

TEST(informed_priors_are_near_the_exact_ones_and_the_same_however_run) {
    qs_random random = test_random();
    const uint32_t widths[] = {1, 7, 32, 45};
    for (size_t i = 0; i < QS_COUNT(widths); i++) {
        QS_SCRATCH(arena);
        const recipe *r = random_recipe(&arena, &random);
        const qs_stored_model *pure = model_of(&arena, r)->pure;
        size_t count = (size_t)PURE * widths[i];
        trial t = {.lanes = {widths[i], {1, false}, widths[i]},
                   .priors = random_lanes(&arena, &random, count, 0),
                   .ratios = random_lanes(&arena, &random, count, INT8_MIN),
                   .assumed = random_lanes(&arena, &random, count, 0)};
        const int8_t *first = NULL;
        for (t.isa = QS_ISA_PORTABLE; t.isa <= qs_isa_widest(); t.isa++) {
            for (uint32_t parts = 1; parts <= MOST_PARTS; parts += 2) {
                t.divided = divide_at_random(&arena, &random, (qs_subject){.stored = pure}, parts);
                t.informed = qs_lanes_new(&arena, count);
                run_on_parts(t.divided, inform_part, &t);
                first = first ? first : t.informed;
                assert_memory_equal(t.informed, first, count);
            }
        }
        for (size_t at = 0; at < count; at++)
            assert_float_equal(t.informed[at], plain_ratio(&t, r, pure, at), 1.6);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(pure_faults_keep_their_errors_and_gain_the_mixed_chances),
        cmocka_unit_test(an_odd_fault_stays_whole_and_the_rest_are_separated),
        cmocka_unit_test(informed_priors_are_near_the_exact_ones_and_the_same_however_run)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
