/* Growth with elimination against its plain twin, on one part and on several. */
#include "sum_product/ratio.h"
#include "tests/support/models.h"
#include "tests/support/plain_growth.h"

/* One shot after another on the same growths, so that anything left behind would show. */
enum { SHOTS = 4, MOST_PARTS = 7 };

typedef struct trial {
    divided_subject *divided;
    qs_pauli pauli;
    qs_layers layers;
    qs_sparse faults;
    qs_growth *growths[MOST_PARTS];
    qs_holders holders[MOST_PARTS];

    /* One shot, by overall numbers, and what each part makes of it. */
    int8_t *ratios;
    uint8_t *lit;
    qs_list chosen[MOST_PARTS];
    qs_verdict verdicts[MOST_PARTS];
} trial;

static qseam_status grow_part(void *context, uint32_t part, qseam_error *error) {
    trial *t = context;
    const qs_model *model = &t->divided->models[t->pauli][part];
    qs_arena *arena = t->divided->arenas[part];
    qs_layered_model view = qs_in_layers(model, t->layers);
    uint32_t layers = t->layers.count, lanes = layers + 1;
    uint32_t faults = (uint32_t)qs_faults_a_layer(model, t->layers) * layers;
    if (!t->growths[part]) {
        QS_TRY(qs_find_holders(arena, model, t->divided->teams[part], &t->holders[part], error));
        QS_TRY(qs_growth_new(arena, t->divided->teams[part], faults,
                             ((size_t)model->detectors + model->ghosts) * layers, &t->growths[part],
                             error));
    }
    int8_t *ratios = QS_NEW(arena, int8_t, (size_t)faults * lanes);
    for (uint32_t fault = 0; fault < faults; fault++)
        ratios[fault / layers * lanes + fault % layers] =
            t->ratios[overall_layered_fault(model, t->layers, fault)];
    qs_list lit = {0};
    for (uint32_t detector = 0; detector < model->detectors * layers; detector++)
        if (qs_bit(t->lit, qs_overall_layered_detector(&view, detector)))
            qs_list_add(arena, &lit, detector);
    t->chosen[part].count = 0;
    return qs_grow(t->growths[part],
                   &(qs_growth_problem){view, ratios, lanes, &lit, &t->holders[part], true},
                   &t->chosen[part], &t->verdicts[part], error);
}

/* A narrow range of lengths makes ties, and a wide one makes steps in which nothing happens. */
static void draw_ratios(qs_random *random, trial *t) {
    const uint32_t spreads[] = {0, 3, 20, QS_MOST_RATIO};
    uint32_t spread = spreads[qs_random_below(random, QS_COUNT(spreads))];
    uint32_t least = qs_random_below(random, QS_MOST_RATIO - spread + 1) / 4;
    double certain = qs_random_below(random, 3) ? 0 : 0.2;
    for (uint32_t fault = 0; fault < t->faults.rows; fault++) {
        int size = (int)(least + qs_random_below(random, spread + 1));
        size = qs_random_unit(random) <= certain ? QS_NEVER : size;
        t->ratios[fault] = (int8_t)(qs_random_below(random, 2) ? size : -size);
    }
}

static void draw_detectors(qs_arena *arena, qs_random *random, trial *t) {
    uint8_t *flips = qs_rows_new(arena, 1, t->faults.rows).data;
    random_bits(random, 0.3 * qs_random_unit(random) * qs_random_unit(random), flips,
                t->faults.rows);
    t->lit = lit_by(arena, &t->faults, flips);
    if (qs_random_below(random, 4) == 0)
        qs_bit_flip(t->lit, qs_random_below(random, t->faults.columns));
}

static qs_outcome compare_shot(qs_arena *arena, trial *t) {
    qs_rows rows = qs_rows_new(arena, 2, t->faults.rows);
    uint8_t *expected = qs_row(rows, 0), *found = qs_row(rows, 1);
    qs_verdict plain = grow_plainly(&t->faults, t->ratios, t->lit, expected);
    run_on_parts(t->divided, grow_part, t);
    for (uint32_t part = 0; part < t->divided->count; part++) {
        assert_int_equal(t->verdicts[part].outcome, plain.outcome);
        assert_int_equal(t->verdicts[part].updates, plain.updates);
        for (size_t i = 0; i < t->chosen[part].count; i++)
            qs_bit_flip(found, overall_layered_fault(&t->divided->models[t->pauli][part], t->layers,
                                                     t->chosen[part].items[i]));
    }
    assert_memory_equal(found, expected, rows.stride);
    QS_EACH_BIT (fault, found, 0, t->faults.rows)
        assert_false(qs_ratio_is_certain(t->ratios[fault]));
    if (plain.outcome == QS_SOLVED)
        assert_memory_equal(lit_by(arena, &t->faults, found), t->lit,
                            qs_bytes_for(t->faults.columns));
    return plain.outcome;
}

static void compare(bool on_codes, uint32_t least_parts, uint32_t most_parts, unsigned trials) {
    qs_random random = test_random();
    unsigned solved = 0;
    for (unsigned number = 0; number < trials; number++) {
        QS_SCRATCH(arena);
        uint32_t detectors = 1 + qs_random_below(&random, 80);
        uint32_t faults = 1 + qs_random_below(&random, 5 * detectors);
        qs_subject subject = on_codes ? random_code_subject(&arena, &random, 7)
                                      : random_stored_subject(&arena, &random, faults, detectors);
        uint32_t parts = least_parts + number % (most_parts - least_parts + 1);
        trial t = {divide_at_random(&arena, &random, subject, parts), .layers = {1, false}};
        if (on_codes) {
            t.pauli = qs_random_below(&random, QS_PAULIS);
            t.layers = random_layers(&random, 3);
        }
        t.faults = plain_faults(&arena, &t.divided->parts, t.pauli, t.layers);
        t.ratios = QS_NEW(&arena, int8_t, t.faults.rows);
        for (unsigned shot = 0; shot < SHOTS; shot++) {
            draw_ratios(&random, &t);
            draw_detectors(&arena, &random, &t);
            solved += compare_shot(&arena, &t) == QS_SOLVED;
        }
    }
    assert_in_range(solved, trials * SHOTS / 2, trials * SHOTS - 1);
}

TEST(random_models_on_one_part) {
    compare(false, 1, 1, 500);
}

TEST(random_models_on_several_parts) {
    compare(false, 2, MOST_PARTS, 60);
}

TEST(layered_codes_on_one_part) {
    compare(true, 1, 1, 100);
}

TEST(layered_codes_on_several_parts) {
    compare(true, 2, MOST_PARTS, 40);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_models_on_one_part),
        cmocka_unit_test(random_models_on_several_parts),
        cmocka_unit_test(layered_codes_on_one_part),
        cmocka_unit_test(layered_codes_on_several_parts),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
