/* The parts of a fault model, however it is split, against the plain matrix. */
#include "model/code_model.h"
#include "tests/support/models.h"

typedef struct trial {
    const qs_parts *parts;
    qs_pauli pauli;
    qs_sparse faults, detectors;              /* each lists the other */
    uint32_t *fault_owners, *detector_owners; /* how many parts claim each */
} trial;

static void check_fault(const trial *t, const qs_model *model, uint32_t fault) {
    uint32_t global = (uint32_t)qs_overall_fault(model, fault), room[2];
    const uint32_t *detectors = NULL;
    uint32_t count = qs_model_detectors(model, fault, room, &detectors);
    assert_int_equal(count, qs_sparse_weight(&t->faults, global));
    uint64_t places = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t entry = qs_sparse_find(&t->faults, global,
                                        (uint32_t)qs_model_overall_detector(model, detectors[i]));
        assert_int_not_equal(entry, QS_NONE);
        places |= UINT64_C(1) << (entry - t->faults.start[global]);
    }
    assert_int_equal(places, qs_low_mask(count));
    t->fault_owners[global]++;
}

/* A fault's bit is that of its qubit or error, and it flips the same observables. */
static void check_fault_bit(const trial *t, const qs_model *model, uint32_t fault) {
    qs_index bit = qs_runs_find(&model->fault_bits, fault), global = qs_overall_fault(model, fault);
    uint32_t row = fault < model->first_grid_fault ? model->observable_row[fault] : QS_NONE;
    const qs_stored_model *stored = t->parts->subject.stored;
    if (stored) {
        assert_int_equal(bit, global);
        assert_int_equal(row,
                         qs_sparse_weight(&stored->observables, (uint32_t)bit) ? bit : QS_NONE);
        assert_true(model->probability[fault] == stored->probability[bit]);
    } else {
        const qs_incidence *incidence = &t->parts->incidences[t->pauli];
        assert_int_equal(fault_of_qubit(incidence, bit), global);
        assert_int_equal(row, incidence->code->geometry->logical_row(incidence, bit));
    }
}

static void check_link(const trial *t, const qs_model *model, uint32_t detector, qs_link link) {
    uint32_t fault = (uint32_t)qs_overall_fault(model, link.fault);
    uint32_t global = (uint32_t)qs_model_overall_detector(model, detector);
    uint32_t degree = qs_sparse_weight(&t->faults, fault);
    assert_int_not_equal(qs_sparse_find(&t->faults, fault, global), QS_NONE);
    if (degree == 2) {
        const uint32_t *ends = t->faults.column + t->faults.start[fault];
        assert_int_equal(qs_model_overall_detector(model, link.other), ends[0] ^ ends[1] ^ global);
    } else {
        assert_int_equal(link.other, degree == 1 ? QS_NO_OTHER : QS_SEVERAL_OTHERS);
    }
}

static void check_detector(const trial *t, const qs_model *model, uint32_t detector) {
    uint32_t global = (uint32_t)qs_model_overall_detector(model, detector);
    qs_link room[QS_SIDES];
    const qs_link *links = NULL;
    uint32_t degree = qs_model_links(model, detector, room, &links);
    assert_int_equal(degree, qs_sparse_weight(&t->detectors, global));
    assert_int_equal(qs_model_local_detector(model, global), detector);
    bool shared = detector >= model->detectors;
    QS_EACH_IN_ROW (entry, &t->detectors, global) {
        uint32_t fault = qs_local_number(&model->fault_numbers, t->detectors.column[entry]);
        uint32_t mentions = 0;
        for (uint32_t i = 0; i < degree; i++)
            mentions += links[i].fault == fault;
        assert_true(fault == QS_NONE || mentions == 1);
        shared |= fault == QS_NONE;
    }
    for (uint32_t i = 0; i < degree; i++)
        if (links[i].fault != QS_NONE)
            check_link(t, model, detector, links[i]);
    assert_int_equal(qs_model_shares(model, detector), shared);
    if (detector < model->detectors) {
        assert_int_equal(qs_runs_find(&model->detector_bits, detector), global);
        t->detector_owners[global]++;
    }
}

static void check_models(qs_arena *arena, const qs_parts *parts, qs_pauli pauli,
                         const qs_model *models, uint32_t count) {
    trial t = {parts, pauli, .faults = plain_faults(arena, parts, pauli, (qs_layers){1, false})};
    qs_sparse transpose;
    assert_ok(qs_sparse_transpose(arena, &t.faults, &transpose, &test_error));
    t.detectors = transpose;
    t.fault_owners = QS_NEW(arena, uint32_t, t.faults.rows);
    t.detector_owners = QS_NEW(arena, uint32_t, t.faults.columns);
    for (const qs_model *model = models; model < models + count; model++) {
        for (uint32_t fault = 0; fault < model->faults; fault++) {
            check_fault(&t, model, fault);
            check_fault_bit(&t, model, fault);
        }
        for (uint32_t detector = 0; detector < model->detectors + model->ghosts; detector++)
            check_detector(&t, model, detector);
    }
    for (uint32_t fault = 0; fault < t.faults.rows; fault++)
        assert_int_equal(t.fault_owners[fault], 1);
    for (uint32_t detector = 0; detector < t.faults.columns; detector++)
        assert_int_equal(t.detector_owners[detector], 1);
}

static void check_subject(qs_arena *arena, qs_random *random, qs_subject subject) {
    divided_subject *divided =
        divide_at_random(arena, random, subject, 1 + qs_random_below(random, 9));
    for (qs_pauli pauli = 0; pauli < QS_PAULIS && divided->models[pauli]; pauli++) {
        qs_model whole;
        assert_ok(qs_model_of_rank(arena, &divided->parts, pauli, &whole, &test_error));
        check_models(arena, &divided->parts, pauli, &whole, 1);
        check_models(arena, &divided->parts, pauli, divided->models[pauli], divided->count);
    }
}

TEST(the_parts_of_a_code_make_up_its_flat_matrix) {
    qs_random random = test_random();
    for (unsigned number = 0; number < 150; number++) {
        QS_SCRATCH(arena);
        qs_subject subject =
            number < 4 ? (qs_subject){code_from_spec(&arena, "bb:72", 1 + 2 * number), NULL}
                       : random_code_subject(&arena, &random, 13);
        check_subject(&arena, &random, subject);
    }
}

TEST(the_parts_of_a_stored_model_make_up_its_matrix) {
    qs_random random = test_random();
    for (uint32_t detectors = 1; detectors < 150; detectors++) {
        QS_SCRATCH(arena);
        check_subject(&arena, &random,
                      random_stored_subject(&arena, &random, 3 * detectors, detectors));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_parts_of_a_code_make_up_its_flat_matrix),
        cmocka_unit_test(the_parts_of_a_stored_model_make_up_its_matrix),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
