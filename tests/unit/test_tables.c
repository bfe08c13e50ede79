/* Tables with layers, tables of floats, and priors. */
#include "tests/support/files.h"
#include "tests/support/testing.h"

#include "store/data_file.h"
#include "store/priors.h"

#include <math.h>

enum { SHOTS = 5, LAYERS = 4, BITS = 21, BYTES = 3, ROWS = SHOTS * LAYERS, QUBITS = 7 };

static qs_h5 new_file(qs_arena *arena) {
    const char *path = temporary_path(arena);
    hid_t id = qs_h5_keep(arena, H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT));
    assert_true(id > 0);
    return (qs_h5){id, path};
}

/* The shape ends at its first 0. Without values, the dataset is left unwritten. */
static void save(const qs_h5 *file, const char *path, hid_t type, const hsize_t shape[3],
                 const double *values) {
    QS_SCRATCH(arena);
    int dimensions = 1 + (shape[1] > 0) + (shape[2] > 0);
    hid_t space = qs_h5_keep(&arena, H5Screate_simple(dimensions, shape, NULL));
    hid_t id = qs_h5_keep(
        &arena, H5Dcreate2(file->id, path, type, space, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT));
    assert_true(id > 0);
    if (values)
        assert_int_equal(H5Dwrite(id, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values), 0);
}

static qs_rows random_rows(qs_arena *arena) {
    qs_random random = test_random();
    qs_rows rows = qs_rows_new(arena, ROWS, BITS);
    for (size_t row = 0; row < ROWS; row++)
        random_bits(&random, 0.5, qs_row(rows, row), BITS);
    return rows;
}

static qseam_status read_part(const qs_table *table, qs_range shots, qs_range layers, qs_rows to) {
    qs_team alone = qs_team_of_one();
    qs_excerpt excerpt = {&alone, NULL, shots.first, shots.count, to};
    return qs_table_read_layers(table, excerpt, layers, &test_error);
}

static void assert_holds(const qs_table *table, qs_rows expected) {
    const qs_range parts[][2] = {{{0, SHOTS}, {0, LAYERS}}, {{1, 3}, {1, 2}}, {{4, 1}, {3, 1}}};
    assert_int_equal(table->shots, SHOTS);
    assert_int_equal(table->layers, LAYERS);
    for (size_t i = 0; i < QS_COUNT(parts); i++) {
        QS_SCRATCH(arena);
        qs_range shots = parts[i][0], layers = parts[i][1];
        qs_rows found = qs_rows_new(&arena, ROWS, BITS);
        assert_ok(read_part(table, shots, layers, found));
        for (size_t row = 0; row < shots.count * layers.count; row++) {
            size_t shot = shots.first + row / layers.count;
            size_t layer = layers.first + row % layers.count;
            assert_memory_equal(qs_row(found, row), qs_row(expected, shot * LAYERS + layer), BYTES);
        }
    }
}

static qseam_status open_layered(qs_arena *arena, const qs_h5 *file, const char *path,
                                 qs_table *table) {
    return qs_table_open_layered(arena, file, path, BITS, QS_LAYOUT_AUTO, table, &test_error);
}

TEST(layers_are_written_in_parts_and_keep_checksums) {
    QS_SCRATCH(arena);
    qs_h5 file = new_file(&arena);
    qs_team alone = qs_team_of_one();
    qs_rows rows = random_rows(&arena);
    qs_table table;
    assert_ok(qs_table_create(&file, "/t", SHOTS, LAYERS, BITS, &test_error));
    assert_ok(open_layered(&arena, &file, "/t", &table));
    uint64_t in_parts = 0, whole = 0;
    for (size_t row = 0; row < ROWS; row += 2) {
        qs_excerpt excerpt = {&alone, NULL, row / LAYERS, 1, {qs_row(rows, row), rows.stride}};
        qs_range layers = {row % LAYERS, 2};
        assert_ok(qs_table_write_layers(&table, excerpt, layers, &test_error));
        assert_ok(qs_table_digest_layers(&table, excerpt, layers, &in_parts, &test_error));
    }
    assert_holds(&table, rows);
    assert_ok(
        qs_table_digest(&table, (qs_excerpt){&alone, NULL, 0, SHOTS, rows}, &whole, &test_error));
    assert_int_equal(in_parts, whole);

    uint8_t bytes[SHOTS][LAYERS][BYTES];
    H5Dread(table.data.id, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes);
    assert_memory_equal(bytes[3][2], qs_row(rows, 3 * LAYERS + 2), BYTES);
    bytes[3][2][1] ^= 4;
    H5Dwrite(table.data.id, H5T_NATIVE_UINT8, H5S_ALL, H5S_ALL, H5P_DEFAULT, bytes);
    assert_ok(read_part(&table, (qs_range){0, SHOTS}, (qs_range){0, 2}, rows));
    assert_refused(read_part(&table, (qs_range){2, 3}, (qs_range){1, 3}, rows),
                   "shot 3, layer 2 of /t fails its checksum");
}

TEST(layers_may_hold_a_number_for_each_bit) {
    QS_SCRATCH(arena);
    qs_h5 file = new_file(&arena);
    qs_rows rows = random_rows(&arena);
    qs_table table;
    double values[ROWS * BITS];
    for (size_t i = 0; i < QS_COUNT(values); i++)
        values[i] = qs_row(rows, i / BITS)[i % BITS / 8] >> i % BITS % 8 & 1;
    const hid_t types[] = {H5T_STD_U8LE, H5T_STD_I64BE, H5T_IEEE_F32LE};
    for (size_t i = 0; i < QS_COUNT(types); i++) {
        const char *path = qs_arena_format(&arena, "/%zu", i);
        save(&file, path, types[i], (hsize_t[]){SHOTS, LAYERS, BITS}, values);
        assert_ok(open_layered(&arena, &file, path, &table));
        assert_holds(&table, rows);
    }
    values[(2 * LAYERS + 1) * BITS + 9] = -1;
    save(&file, "/signs", H5T_STD_I8LE, (hsize_t[]){SHOTS, LAYERS, BITS}, values);
    assert_ok(open_layered(&arena, &file, "/signs", &table));
    assert_refused(read_part(&table, (qs_range){1, 4}, (qs_range){1, 2}, rows),
                   "holds -1 at shot 2, layer 1, column 9");
}

TEST(wrong_axes_are_named) {
    const struct {
        hsize_t shape[3];
        const char *words;
    } cases[] = {{{SHOTS, BITS, LAYERS}, "layer and check axes look swapped"},
                 {{SHOTS, BYTES, LAYERS}, "layer and check axes look swapped"},
                 {{SHOTS, BITS, BYTES}, "layer and check axes look swapped"},
                 {{BITS, LAYERS, SHOTS}, "looks transposed"},
                 {{SHOTS, BITS}, "has the shape (5, 21); expected [shot, layer, row]"}};
    const double values[ROWS * BITS] = {1};
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        QS_SCRATCH(arena);
        qs_h5 file = new_file(&arena);
        qs_table table;
        save(&file, "/t", H5T_STD_U8LE, cases[i].shape, values);
        assert_refused(open_layered(&arena, &file, "/t", &table), cases[i].words);
    }
}

TEST(a_data_file_holds_layers_and_confidence) {
    QS_SCRATCH(arena);
    qs_team alone = qs_team_of_one();
    qs_blueprint blueprint = {
        QS_RESULT_FORMAT, {.code = code_from_spec(&arena, "toric:2", 3)}, SHOTS, .layers = LAYERS};
    bool *holds = blueprint.holds[QS_Z_ERRORS];
    holds[QS_DETECTORS] = holds[QS_ERASURES] = holds[QS_FLIPS] = holds[QS_CONFIDENCE] = true;
    const char *path = temporary_path(&arena);
    qs_data_file data;
    const qs_table *tables = data.tables[QS_Z_ERRORS];
    float written[] = {0.25F, -3, INFINITY, 0, 1e-30F}, found[SHOTS];
    qs_excerpt excerpt = {&alone, NULL, 0, SHOTS, {(uint8_t *)written, sizeof(float)}};
    assert_ok(
        qs_data_file_start(&arena, &alone, path, &blueprint, QS_FILE_NEW, &data, &test_error));
    assert_int_equal(tables[QS_DETECTORS].layers, LAYERS);
    assert_int_equal(tables[QS_ERASURES].layers, LAYERS);
    assert_int_equal(tables[QS_FLIPS].layers, 0);
    H5Dread(tables[QS_CONFIDENCE].data.id, H5T_NATIVE_FLOAT, H5S_ALL, H5S_ALL, H5P_DEFAULT, found);
    assert_true(isnan(found[SHOTS - 1]));
    assert_ok(qs_table_write(&tables[QS_CONFIDENCE], excerpt, &test_error));
    assert_ok(qs_data_file_finish(&data, &test_error));

    qs_h5 file;
    qs_table table;
    assert_ok(qs_h5_open(&arena, path, &file, &test_error));
    assert_ok(qs_table_open_floats(&arena, &file, "/z_errors/confidence", &table, &test_error));
    assert_true(table.checksums.id > 0 && H5Tequal(table.data.type, H5T_NATIVE_FLOAT) > 0);
    excerpt = (qs_excerpt){&alone, NULL, 1, SHOTS - 1, {(uint8_t *)found, sizeof(float)}};
    assert_ok(qs_table_read(&table, excerpt, &test_error));
    assert_memory_equal(found, written + 1, (SHOTS - 1) * sizeof(float));
}

/* Saves priors, and reads qubits 4 to 6 and then 0 and 1, of shots 2 and 3. */
static qseam_status read_priors(hid_t type, const hsize_t shape[3], const double *values,
                                float rows[2][QUBITS]) {
    QS_SCRATCH(arena);
    qs_h5 file = new_file(&arena);
    qs_priors priors;
    save(&file, "/p", type, shape, values);
    QS_TRY(qs_priors_open(&arena, &file, "/p", SHOTS, QUBITS, &priors, &test_error));
    return qs_priors_read(&priors, (qs_range){2, 2}, (qs_range[]){{4, 3}, {0, 2}}, 2, (float *)rows,
                          QUBITS, &test_error);
}

TEST(priors_are_read_by_ranges_and_never_rounded_to_certainty) {
    double values[SHOTS * QUBITS];
    float rows[2][QUBITS];
    for (size_t i = 0; i < QS_COUNT(values); i++)
        values[i] = (double)i / 64;
    assert_ok(read_priors(H5T_IEEE_F32BE, (hsize_t[3]){SHOTS, QUBITS}, values, rows));
    const int qubits[] = {4, 5, 6, 0, 1};
    for (int shot = 0; shot < 2; shot++)
        for (size_t i = 0; i < QS_COUNT(qubits); i++)
            assert_true(rows[shot][i] * 64 == (float)((shot + 2) * QUBITS + qubits[i]));
    const double extremes[QUBITS] = {0, 1, 0, 0, 1e-300, 1 - 1e-12, 0.5};
    assert_ok(read_priors(H5T_IEEE_F64LE, (hsize_t[3]){QUBITS}, extremes, rows));
    for (int shot = 0; shot < 2; shot++) {
        const float *row = rows[shot];
        assert_true(row[0] > 0 && row[0] < 1e-30F && row[1] < 1 && row[1] > 0.999F);
        assert_true(row[2] == 0.5F && row[3] == 0 && row[4] == 1);
    }
}

TEST(bad_priors_are_refused_with_their_place) {
    double values[SHOTS * QUBITS] = {0};
    float rows[2][QUBITS];
    const hsize_t by_shot[3] = {SHOTS, QUBITS}, by_qubit[3] = {QUBITS};
    hid_t type = H5T_IEEE_F64LE;
    assert_refused(read_priors(type, (hsize_t[3]){QUBITS - 1}, values, rows),
                   "has the shape (6); expected (7) for [qubit], or (5, 7) for [shot, qubit]");
    assert_refused(read_priors(type, (hsize_t[3]){QUBITS, SHOTS}, values, rows), "transposed");
    assert_refused(read_priors(type, (hsize_t[]){SHOTS, QUBITS, 1}, values, rows), "(5, 7, 1)");
    assert_refused(read_priors(H5T_STD_I32LE, by_shot, values, rows), "holds integers");
    assert_refused(read_priors(type, by_shot, NULL, rows), "never written, first for shot 0");
    const double wrong[] = {NAN, -1e-9, 1 + 1e-12, INFINITY};
    for (size_t i = 0; i < QS_COUNT(wrong); i++) {
        values[3 * QUBITS + 5] = values[1] = wrong[i];
        assert_refused(read_priors(type, by_shot, values, rows), "at shot 3, qubit 5; expected a");
        assert_refused(read_priors(type, by_qubit, values, rows), "at qubit 1; expected a");
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(layers_are_written_in_parts_and_keep_checksums),
        cmocka_unit_test(layers_may_hold_a_number_for_each_bit),
        cmocka_unit_test(wrong_axes_are_named),
        cmocka_unit_test(a_data_file_holds_layers_and_confidence),
        cmocka_unit_test(priors_are_read_by_ranges_and_never_rounded_to_certainty),
        cmocka_unit_test(bad_priors_are_refused_with_their_place)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
