/* The public functions on shots in memory. Buffers have their exact size, for the sanitizers. */
#include "qseam/mpi.h"
#include "tests/support/files.h"
#include "tests/support/testing.h"

#include <stdlib.h>

static qseam_error *const error = &test_error;

static qseam_code *build(const char *spec, int64_t L) {
    qseam_source source = QSEAM_SOURCE_DEFAULTS;
    source.scaffold = spec;
    qseam_code *code = NULL;
    assert_ok(qseam_code_build(&source, L, &code, error));
    return code;
}

static qseam_matrix matrix_of(qs_arena *arena, const qseam_code *code, const char *name) {
    qseam_matrix matrix = QSEAM_MATRIX_DEFAULTS;
    assert_ok(qseam_code_matrix(code, name, &matrix, error));
    matrix.row = QS_NEW(arena, uint64_t, matrix.count);
    matrix.column = QS_NEW(arena, uint64_t, matrix.count);
    assert_ok(qseam_code_matrix(code, name, &matrix, error));
    return matrix;
}

/* One type of error on one code. */
typedef struct problem {
    qs_arena arena;
    qseam_code *code;
    qseam_errors errors;
    qseam_decoder *decoder;
    qseam_matrix checks, logicals;
    size_t check_bytes, logical_bytes, qubit_bytes;
} problem;

static void problem_free(problem *p) {
    qseam_decoder_free(p->decoder);
    qseam_code_free(p->code);
    qs_arena_free(&p->arena);
}

#define PROBLEM(name, ...)                                                                         \
    __attribute__((cleanup(problem_free))) problem name = problem_of(__VA_ARGS__)

static problem problem_of(const char *spec, int64_t L, qseam_errors errors) {
    problem p = {.code = build(spec, L), .errors = errors};
    p.checks = matrix_of(&p.arena, p.code, errors == QSEAM_X_ERRORS ? "hz" : "hx");
    p.logicals = matrix_of(&p.arena, p.code, errors == QSEAM_X_ERRORS ? "lz" : "lx");
    p.check_bytes = qs_bytes_for(p.checks.rows);
    p.logical_bytes = qs_bytes_for(p.logicals.rows);
    p.qubit_bytes = qs_bytes_for(p.checks.columns);
    assert_ok(qseam_decoder_new(p.code, errors, NULL, NULL, &p.decoder, error));
    return p;
}

/* Dirty, since a function must write all that it is given. */
static uint8_t *buffer(problem *p, size_t bytes) {
    return memset(QS_NEW(&p->arena, uint8_t, bytes), 0xA5, bytes);
}

static qseam_batch sampled(problem *p, uint64_t first, size_t shots, bool erases) {
    qseam_noise noise = {sizeof noise, "xz", 0.04, erases ? 0.1 : 0, 7};
    qseam_batch batch = {sizeof batch, shots, buffer(p, shots * p->check_bytes),
                         buffer(p, shots * p->logical_bytes), buffer(p, shots * p->qubit_bytes)};
    batch.erasures = erases ? buffer(p, shots * p->qubit_bytes) : NULL;
    assert_ok(qseam_sample(p->code, &noise, p->errors, first, &batch, error));
    return batch;
}

static qseam_batch decoded(problem *p, qseam_batch batch, bool corrections) {
    batch.logicals = buffer(p, batch.shots * p->logical_bytes);
    batch.flips = corrections ? buffer(p, batch.shots * p->qubit_bytes) : NULL;
    batch.status = buffer(p, batch.shots);
    assert_ok(qseam_decode(p->decoder, &batch, error));
    return batch;
}

static void assert_product(const qseam_matrix *matrix, const uint8_t *flips, const uint8_t *row) {
    QS_SCRATCH(arena);
    qs_rows product = qs_rows_new(&arena, 1, matrix->rows);
    for (uint64_t i = 0; i < matrix->count; i++)
        qs_bit_xor(product.data, matrix->row[i], qs_bit(flips, matrix->column[i]));
    assert_memory_equal(product.data, row, product.stride);
}

static void assert_flips_explain(const problem *p, qseam_batch batch) {
    for (size_t shot = 0; shot < batch.shots; shot++) {
        const uint8_t *flips = batch.flips + shot * p->qubit_bytes;
        assert_product(&p->checks, flips, batch.syndromes + shot * p->check_bytes);
        assert_product(&p->logicals, flips, batch.logicals + shot * p->logical_bytes);
        assert_true(!batch.status || batch.status[shot] == 0);
    }
}

TEST(samples_and_corrections_agree_with_the_matrices) {
    const char *specs[] = {"surface:3", "toric:2", "gross"};
    for (unsigned i = 0; i < 6 * QS_COUNT(specs); i++) {
        PROBLEM(p, specs[i / 6], 1 + 2 * (i % 3), (qseam_errors)(i % 2));
        /* One decoder takes every kind of batch in turn. */
        for (unsigned call = 0; call < 4; call++) {
            qseam_batch shots = sampled(&p, call, 5, call % 2);
            assert_flips_explain(&p, shots);
            qseam_batch full = decoded(&p, shots, true), brief = decoded(&p, shots, false);
            assert_flips_explain(&p, full);
            assert_memory_equal(full.logicals, brief.logicals, 5 * p.logical_bytes);
        }
    }
}

TEST(a_long_batch_equals_its_shots_one_by_one) {
    PROBLEM(p, "surface:2", 3, QSEAM_Z_ERRORS);
    qseam_batch all = decoded(&p, sampled(&p, 0, 9001, true), true);
    for (size_t shot = 0; shot < all.shots; shot += 125) {
        qseam_batch one = decoded(&p, sampled(&p, shot, 1, true), true);
        assert_memory_equal(one.syndromes, all.syndromes + shot * p.check_bytes, p.check_bytes);
        assert_memory_equal(one.flips, all.flips + shot * p.qubit_bytes, p.qubit_bytes);
    }
    assert_ok(qseam_decode(p.decoder, &(qseam_batch)QSEAM_BATCH_DEFAULTS, error));
}

TEST(stray_padding_is_refused_and_the_decoder_survives) {
    PROBLEM(p, "surface:2", 3, QSEAM_X_ERRORS);
    assert_true(p.checks.rows % 8 && p.checks.columns % 8);
    qseam_batch batch = sampled(&p, 0, 3, true);
    batch.syndromes[3 * p.check_bytes - 1] ^= 0x80;
    assert_refused(qseam_decode(p.decoder, &batch, error), "syndromes of shot 2");
    batch.syndromes[3 * p.check_bytes - 1] ^= 0x80;
    batch.erasures[p.qubit_bytes - 1] ^= 0x80;
    assert_refused(qseam_decode(p.decoder, &batch, error), "erasures of shot 0");
    batch.erasures[p.qubit_bytes - 1] ^= 0x80;
    assert_flips_explain(&p, decoded(&p, batch, true));
}

TEST(a_code_from_matrices_equals_its_source) {
    PROBLEM(scaffold, "toric:3", 1, QSEAM_X_ERRORS);
    PROBLEM(p, "toric:3", 5, QSEAM_X_ERRORS);
    qseam_matrix hx = matrix_of(&p.arena, scaffold.code, "hx");
    qseam_code *code = NULL;
    assert_ok(
        qseam_code_from_matrices(&hx, &scaffold.checks, NULL, &scaffold.logicals, 5, &code, error));
    qseam_matrix hz = matrix_of(&p.arena, code, "hz");
    assert_int_equal(hz.count, p.checks.count);
    assert_memory_equal(hz.row, p.checks.row, hz.count * sizeof *hz.row);
    assert_memory_equal(hz.column, p.checks.column, hz.count * sizeof *hz.column);
    hz.count--;
    assert_refused(qseam_code_matrix(code, "hz", &hz, error), "room for");
    assert_refused(qseam_code_matrix(code, "hy", &hz, error), "expected hx, hz, lx or lz");
    qseam_code_free(code);
}

TEST(bad_matrices_are_refused) {
    uint64_t zeros[] = {0, 0}, pair[] = {0, 1};
    const qseam_matrix good = {sizeof good, 1, 2, 2, zeros, pair};
    const struct {
        qseam_matrix hz;
        const char *words;
    } cases[] = {{{sizeof good, 1, 2, 2, zeros, zeros}, "hz: the entry (0, 0) is listed twice"},
                 {{sizeof good, 1, 2, 2, pair, pair}, "(1, 1) lies outside 1 x 2"},
                 {{sizeof good, 1, 2, 2, zeros, NULL}, "NULL array"},
                 {{sizeof good, UINT64_C(1) << 32, 2, 0, NULL, NULL}, "limit"},
                 {{sizeof good, 1, 2, 1, zeros, zeros}, "do not commute"},
                 {{0, 1, 2, 2, zeros, pair}, "defaults macro"}};
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        qseam_code *code = (qseam_code *)zeros;
        assert_refused(qseam_code_from_matrices(&good, &cases[i].hz, NULL, NULL, 3, &code, error),
                       cases[i].words);
        assert_null(code);
    }
}

TEST(a_shorter_struct_keeps_later_defaults_and_a_longer_one_is_refused) {
    PROBLEM(p, "toric:2", 3, QSEAM_X_ERRORS);
    qseam_method method = QSEAM_METHOD_DEFAULTS;
    qseam_decoder *decoder = NULL;
    method.threads = 0;
    assert_refused(qseam_decoder_new(p.code, p.errors, &method, NULL, &decoder, error), "threads");
    method.size = offsetof(qseam_method, threads);
    assert_ok(qseam_decoder_new(p.code, p.errors, &method, NULL, &decoder, error));
    qseam_decoder_free(decoder);
    const size_t sizes[] = {0, sizeof method - 1, sizeof method + 8};
    for (size_t i = 0; i < QS_COUNT(sizes); i++) {
        method.size = sizes[i];
        assert_refused(qseam_decoder_new(p.code, p.errors, &method, NULL, &decoder, error), "size");
    }
}

TEST(null_arguments_are_refused) {
    PROBLEM(p, "toric:2", 3, QSEAM_X_ERRORS);
    qseam_code *code = NULL;
    qseam_decoder *decoder = NULL;
    qseam_batch batch = {sizeof batch, .shots = 1};
    assert_refused(qseam_code_build(NULL, 3, &code, error), "`source` is NULL");
    assert_refused(qseam_code_load(NULL, &code, error), "`path`");
    assert_refused(qseam_code_load("code.h5", NULL, error), "`code`");
    assert_refused(qseam_code_save(p.code, NULL, error), "`path`");
    assert_refused(qseam_code_from_matrices(&p.checks, NULL, NULL, NULL, 3, &code, error), "`hz`");
    assert_refused(qseam_code_matrix(p.code, NULL, &p.checks, error), "`name`");
    assert_refused(qseam_sample(p.code, NULL, p.errors, 0, NULL, error), "`batch`");
    assert_refused(qseam_decoder_new(NULL, p.errors, NULL, NULL, &decoder, error), "`code`");
    assert_refused(qseam_decode(NULL, &batch, error), "`decoder`");
    assert_refused(qseam_decode(p.decoder, &batch, error), "no syndromes");
    assert_refused(qseam_sample_file(p.code, NULL, 1, NULL, NULL, NULL, error), "`path`");
    assert_refused(qseam_decode_file(p.code, NULL, "a", NULL, NULL, NULL, NULL, error), "`result");
    assert_int_equal(qseam_decode(p.decoder, NULL, NULL), QSEAM_BAD_INPUT);
    assert_int_equal(qseam_code_count(NULL, QSEAM_QUBITS), 0);
}

TEST(a_job_replaces_a_file_of_another_kind_only_by_force) {
    QS_SCRATCH(arena);
    PROBLEM(p, "toric:2", 3, QSEAM_X_ERRORS);
    const char *shots = temporary_path(&arena), *target = temporary_path(&arena);
    qseam_job forced = QSEAM_JOB_DEFAULTS;
    forced.force = 1;
    assert_ok(qseam_sample_file(p.code, NULL, 5, shots, NULL, NULL, error));
    assert_ok(qseam_code_save(p.code, target, error));
    assert_refused(qseam_decode_file(p.code, NULL, shots, target, NULL, NULL, NULL, error),
                   "is a code file");
    assert_ok(qseam_decode_file(p.code, NULL, shots, target, &forced, NULL, NULL, error));
    assert_refused(qseam_sample_file(p.code, NULL, 5, target, NULL, NULL, error),
                   "is a result file");
    assert_ok(qseam_sample_file(p.code, NULL, 5, target, &forced, NULL, error));
}

TEST(what_cannot_be_done_is_refused) {
    PROBLEM(p, "toric:2", 3, QSEAM_X_ERRORS);
    qseam_batch batch = {sizeof batch, .shots = 1};
    qseam_decoder *decoder = NULL;
    qseam_team *team = NULL;
    assert_refused(qseam_sample(p.code, NULL, QSEAM_Z_ERRORS, 0, &batch, error), "no Z errors");
    assert_refused(qseam_team_from_handle(0, &team, error), "MPI_Init");
    qseam_method method = QSEAM_METHOD_DEFAULTS;
    method.decoder = "belief";
    assert_refused(qseam_decoder_new(p.code, p.errors, &method, NULL, &decoder, error),
                   "needs an error rate");

    qseam_code *huge = build("toric:60", 65535);
    assert_refused(qseam_decoder_new(huge, p.errors, NULL, NULL, &decoder, error), "memory");
    assert_refused(qseam_sample(huge, NULL, p.errors, 0, &batch, error), "memory");
    qseam_code_free(huge);
}

TEST(a_circuit_is_a_string_for_the_caller_to_free) {
    qseam_code *code = build("toric:2", 5);
    char *text = NULL;
    assert_ok(qseam_code_circuit(code, QSEAM_Z_ERRORS, 7, 0.125, &text, error));
    assert_non_null(strstr(text, "REPEAT 5 {"));
    assert_non_null(strstr(text, "DEPOLARIZE2(0.125)"));
    assert_string_equal(strchr(strstr(text, "OBSERVABLE_INCLUDE(1)"), '\n'), "\n");
    free(text);
    assert_refused(qseam_code_circuit(code, QSEAM_X_ERRORS, 0, 0.1, &text, error), "at least 1");
    assert_null(text);
    assert_refused(qseam_code_circuit(NULL, QSEAM_X_ERRORS, 1, 0.1, &text, error), "`code`");
    assert_refused(qseam_code_circuit(code, QSEAM_X_ERRORS, 1, 0.1, NULL, error), "`text`");
    qseam_code_free(code);
}

TEST(a_geometry_is_chosen_by_its_name) {
    qseam_source source = QSEAM_SOURCE_DEFAULTS;
    qseam_code *code = NULL;
    source.scaffold = "toric:3";
    assert_refused(qseam_code_build_as(&source, "layer", 2, &code, error), "subdivided or layers");
    assert_refused(qseam_code_build_as(&source, NULL, 2, &code, error), "`geometry`");
    assert_refused(qseam_code_build_as(&source, "layers", -1, &code, error), "the spacing is -1");
    assert_null(qseam_code_geometry(code));
    assert_ok(qseam_code_build_as(&source, "layers", 2, &code, error));
    assert_string_equal(qseam_code_geometry(code), "layers");
    assert_int_equal(qseam_code_count(code, QSEAM_QUBITS), 30294);
    assert_int_equal(qseam_code_count(code, QSEAM_SPACING), 2);
    assert_int_equal(qseam_code_count(code, QSEAM_L), 1);
    qseam_code_free(code);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(samples_and_corrections_agree_with_the_matrices),
        cmocka_unit_test(a_long_batch_equals_its_shots_one_by_one),
        cmocka_unit_test(stray_padding_is_refused_and_the_decoder_survives),
        cmocka_unit_test(a_code_from_matrices_equals_its_source),
        cmocka_unit_test(bad_matrices_are_refused),
        cmocka_unit_test(a_shorter_struct_keeps_later_defaults_and_a_longer_one_is_refused),
        cmocka_unit_test(null_arguments_are_refused),
        cmocka_unit_test(a_job_replaces_a_file_of_another_kind_only_by_force),
        cmocka_unit_test(what_cannot_be_done_is_refused),
        cmocka_unit_test(a_circuit_is_a_string_for_the_caller_to_free),
        cmocka_unit_test(a_geometry_is_chosen_by_its_name),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
