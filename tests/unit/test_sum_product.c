/* Each instruction set's sum-product against its plain twin, on one part and on several. */
#include "sum_product/prior_lanes.h"
#include "tests/support/models.h"
#include "tests/support/plain_sum_product.h"

#include <math.h>

enum { MOST_PARTS = 3, MOST_SHOTS = 70 };

typedef struct trial {
    divided_subject *divided;
    qs_pauli first_type, end_type; /* two types are run jointly */
    qs_lanes lanes;
    uint32_t rounds;
    qs_isa isa;

    /* The twin's view. Priors and ratios have a row of bytes for each shot. */
    qs_sparse faults[QS_PAULIS];
    qs_rows priors[QS_PAULIS], lit[QS_PAULIS], ratios[QS_PAULIS];
    qs_sum_product found[MOST_PARTS][QS_PAULIS];
} trial;

#define EACH_TYPE(pauli, t)                                                                        \
    for (qs_pauli pauli = (t)->first_type; (pauli) < (t)->end_type; (pauli)++)

static void load_lanes(const trial *t, qs_pauli pauli, qs_sum_product *state, int8_t *priors) {
    qs_layers layers = t->lanes.layers;
    qs_layered_model view = qs_in_layers(state->model, layers);
    for (uint32_t shot = 0; shot < t->lanes.shots; shot++) {
        for (uint32_t i = 0; i < qs_faults_a_layer(view.model, layers) * layers.count; i++)
            priors[qs_lane_of(&view, t->lanes, shot, i)] = (int8_t)qs_row(
                t->priors[pauli], shot)[overall_layered_fault(view.model, layers, i)];
        for (uint32_t i = 0; i < view.model->detectors * layers.count; i++)
            state->lit[qs_lane_of(&view, t->lanes, shot, i)] =
                qs_bit(qs_row(t->lit[pauli], shot), qs_overall_layered_detector(&view, i)) ? -1 : 0;
    }
    state->priors = priors;
}

/* It runs twice, so that anything that the first run leaves behind would show. */
static qseam_status run_part(void *context, uint32_t part, qseam_error *error) {
    trial *t = context;
    qs_arena *arena = t->divided->arenas[part];
    qs_sum_product *states = t->found[part];
    size_t bytes = 0;
    EACH_TYPE (pauli, t) {
        const qs_model *model = &t->divided->models[pauli][part];
        bytes = qs_max(bytes, qs_faults_a_layer(model, t->lanes.layers) * t->lanes.count);
        QS_TRY(qs_sum_product_init(arena, model, t->divided->teams[part], t->lanes, t->isa,
                                   &states[pauli], error));
    }
    int8_t *evidence = qs_lanes_new(arena, bytes);
    for (unsigned run = 0; run < 2; run++) {
        EACH_TYPE (pauli, t)
            load_lanes(t, pauli, &states[pauli], qs_lanes_new(arena, bytes));
        if (t->end_type - t->first_type == QS_PAULIS)
            qs_sum_product_run_jointly(&states[QS_X_ERRORS], &states[QS_Z_ERRORS], evidence,
                                       t->lanes, run ? t->rounds : 1);
        else
            qs_sum_product_run(&states[t->first_type], t->lanes, run ? t->rounds : 1);
    }
    return QSEAM_OK;
}

/* Most shots are like real ones. The others have priors of any size and sign, and certain ones. */
static void draw_shot(qs_random *random, trial *t, qs_pauli pauli, uint32_t shot) {
    const qs_sparse *faults = &t->faults[pauli];
    int8_t *priors = (int8_t *)qs_row(t->priors[pauli], shot);
    bool is_wild = qs_random_below(random, 3) == 0;
    int usual = 8 + (int)qs_random_below(random, 50);
    qs_index first_measurement =
        qs_subject_faults(t->divided->parts.subject) * t->lanes.layers.count;
    for (uint32_t fault = 0; fault < faults->rows; fault++) {
        int any = QS_ALWAYS + (int)qs_random_below(random, QS_NEVER - QS_ALWAYS + 1);
        bool is_absent = fault >= first_measurement && !qs_sparse_weight(faults, fault);
        priors[fault] = (int8_t)(is_absent ? QS_NEVER : is_wild ? any : usual + any / 32);
    }
    random_bits(random, 0.4 * qs_random_unit(random), qs_row(t->lit[pauli], shot), faults->columns);
}

static void run_twin(qs_arena *arena, qs_random *random, trial *t) {
    qs_model whole[QS_PAULIS];
    uint32_t shots = t->lanes.shots;
    EACH_TYPE (pauli, t) {
        assert_ok(qs_model_of_rank(arena, &t->divided->parts, pauli, &whole[pauli], &test_error));
        t->faults[pauli] = plain_faults(arena, &t->divided->parts, pauli, t->lanes.layers);
        t->priors[pauli] = qs_rows_new(arena, shots, 8 * (qs_index)t->faults[pauli].rows);
        t->ratios[pauli] = qs_rows_new(arena, shots, 8 * (qs_index)t->faults[pauli].rows);
        t->lit[pauli] = qs_rows_new(arena, shots, t->faults[pauli].columns);
    }
    for (uint32_t shot = 0; shot < shots; shot++) {
        plain_beliefs types[QS_PAULIS];
        EACH_TYPE (pauli, t) {
            draw_shot(random, t, pauli, shot);
            types[pauli] = (plain_beliefs){&t->faults[pauli],
                                           &whole[pauli],
                                           t->lanes.layers,

                                           (int8_t *)qs_row(t->priors[pauli], shot),
                                           qs_row(t->lit[pauli], shot),
                                           (int8_t *)qs_row(t->ratios[pauli], shot)};
        }
        run_sum_product_plainly(&types[t->first_type], t->end_type - t->first_type, t->rounds);
    }
}

/* The ratios are the twin's, and what stays lit is what the likely faults do not explain. */
static void compare_shot(const trial *t, qs_pauli pauli, uint32_t shot) {
    QS_SCRATCH(arena);
    qs_layers layers = t->lanes.layers;
    const int8_t *expected = (int8_t *)qs_row(t->ratios[pauli], shot);
    uint8_t *likely = qs_rows_new(&arena, 1, t->faults[pauli].rows).data;
    for (uint32_t fault = 0; fault < t->faults[pauli].rows; fault++)
        qs_bit_xor(likely, fault, expected[fault] < 0);
    uint8_t *left = lit_by(&arena, &t->faults[pauli], likely);
    qs_bits_xor(left, 0, qs_row(t->lit[pauli], shot), 0, t->faults[pauli].columns);
    for (uint32_t part = 0; part < t->divided->count; part++) {
        const qs_sum_product *state = &t->found[part][pauli];
        qs_layered_model view = qs_in_layers(state->model, layers);
        for (uint32_t i = 0; i < qs_faults_a_layer(view.model, layers) * layers.count; i++)
            assert_int_equal(state->ratios[qs_lane_of(&view, t->lanes, shot, i)],
                             expected[overall_layered_fault(view.model, layers, i)]);
        for (uint32_t i = 0; i < view.model->detectors * layers.count; i++)
            assert_int_equal(state->lit[qs_lane_of(&view, t->lanes, shot, i)] < 0,
                             qs_bit(left, qs_overall_layered_detector(&view, i)));
    }
}

/* Lanes are fewer than a vector or several vectors, and may have padding. */
static void compare(qs_arena *arena, qs_random *random, qs_subject subject, bool jointly) {
    qs_layers layers = subject.code ? random_layers(random, 3) : (qs_layers){1, false};
    uint32_t shots = 1 + qs_random_below(random, qs_random_below(random, 4) ? 3 : MOST_SHOTS);
    shots = (uint32_t)qs_ceil_div(shots, layers.count);
    trial t = {.lanes = {shots, layers, (size_t)shots * layers.count}};
    t.lanes.count += qs_random_below(random, 2) ? 0 : qs_random_below(random, 40);
    t.divided = divide_at_random(arena, random, subject, 1 + qs_random_below(random, MOST_PARTS));
    t.first_type = subject.code && !jointly ? qs_random_below(random, QS_PAULIS) : QS_X_ERRORS;
    t.end_type = jointly ? QS_PAULIS : t.first_type + 1;
    t.rounds = qs_random_below(random, 12);
    run_twin(arena, random, &t);
    for (t.isa = QS_ISA_PORTABLE; t.isa <= qs_isa_widest(); t.isa++) {
        run_on_parts(t.divided, run_part, &t);
        EACH_TYPE (pauli, &t)
            for (uint32_t shot = 0; shot < shots; shot++)
                compare_shot(&t, pauli, shot);
    }
}

/* The largest have several stages in their pass order, and the densest have large detectors. */
TEST(kernels_match_the_twin_on_stored_models) {
    qs_random random = test_random();
    for (uint32_t number = 0; number < 40; number++) {
        QS_SCRATCH(arena);
        uint32_t detectors = number % 10 ? 1 + qs_random_below(&random, 60) : 1500;
        uint32_t faults = detectors * (number % 10 == 1 ? 12 : 1 + qs_random_below(&random, 3));
        compare(&arena, &random, random_stored_subject(&arena, &random, faults, detectors), false);
    }
}

TEST(kernels_match_the_twin_on_layered_codes) {
    qs_random random = test_random();
    for (unsigned number = 0; number < 40; number++) {
        QS_SCRATCH(arena);
        compare(&arena, &random, random_code_subject(&arena, &random, 11), false);
    }
}

TEST(kernels_match_the_twin_on_both_types_jointly) {
    qs_random random = test_random();
    for (unsigned number = 0; number < 20; number++) {
        QS_SCRATCH(arena);
        compare(&arena, &random, random_code_subject(&arena, &random, 9), true);
    }
}

/* Chances are floats from the least above 0 to the greatest below 1, with 0 and 1 themselves. */
TEST(prior_lanes_hold_the_ratio_of_each_shots_chances_and_erasures) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    const qs_code *code = code_from_spec(&arena, "toric:2", 7);
    divided_subject *divided = divide_at_random(&arena, &random, (qs_subject){.code = code}, 2);
    qs_lanes lanes = {5, {2, false}, 11};
    qs_observed observed = {.erasures = qs_rows_new(&arena, 10, code->qubits),
                            .rows_a_shot = 2,
                            .priors = {QS_NEW(&arena, float, 5 * code->qubits), code->qubits}};
    random_bits(&random, 0.1, observed.erasures.data, 80 * observed.erasures.stride);
    const float extremes[] = {0, 1, 0x1p-149F, 1 - 0x1p-24F, 0.5F};
    for (size_t i = 0; i < 5 * code->qubits; i++)
        observed.priors.data[i] = i % 7 ? (float)pow(qs_random_unit(&random), (double)(i % 7))
                                        : extremes[i % QS_COUNT(extremes)];
    const qs_model *model = &divided->models[QS_Z_ERRORS][1];
    qs_prior_lanes priors;
    assert_ok(qs_prior_lanes_init(&arena, model, (qs_fault_rates){.q = 0.25}, lanes, true, &priors,
                                  &test_error));
    qs_fill_prior_lanes(&priors, &observed, lanes);
    for (uint32_t fault = 0; fault < qs_faults_a_layer(model, lanes.layers); fault++) {
        for (size_t lane = 0; lane < 10; lane++) {
            double chance = lane % 2 ? 0 : 0.25;
            if (fault < model->faults) {
                qs_index qubit = qs_runs_find(&model->fault_bits, fault);
                chance = qs_bit(qs_row(observed.erasures, lane), qubit)
                             ? 0.5
                             : observed.priors.data[lane / 2 * code->qubits + qubit];
            }
            assert_int_equal(priors.ratios[fault * lanes.count + lane], qs_ratio_of(chance));
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(kernels_match_the_twin_on_stored_models),
        cmocka_unit_test(kernels_match_the_twin_on_layered_codes),
        cmocka_unit_test(kernels_match_the_twin_on_both_types_jointly),
        cmocka_unit_test(prior_lanes_hold_the_ratio_of_each_shots_chances_and_erasures),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
