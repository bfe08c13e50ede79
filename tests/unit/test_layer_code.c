/* Layer codes against their definition, which is applied to every pair of a qubit and a check. */
#include "code/geometry.h"
#include "code/stored_matrix.h"
#include "partition/boxes.h"
#include "tests/support/testing.h"

#include <stdlib.h>

enum { ALONG_X, ALONG_QUBITS, ALONG_Z };

typedef struct cell {
    qs_role kind; /* of its plane */
    uint32_t of;  /* the scaffold's qubit or check */
    int64_t at[3];
} cell;

static cell cell_of(const qs_incidence *incidence, qs_role role, qs_index number) {
    qs_location found = incidence->code->geometry->locate(incidence, role, number);
    cell made = {.of = found.plane, .at = {found.at[0], found.at[1], found.at[2]}};
    while (made.of >= qs_scaffold_count(&incidence->code->scaffold, made.kind))
        made.of -= qs_scaffold_count(&incidence->code->scaffold, made.kind++);
    return made;
}

static qs_role role_by_definition(cell c) {
    static const qs_role by_grade[] = {QS_X_CHECKS, QS_QUBITS, QS_Z_CHECKS};
    int64_t i = c.at[ALONG_X] % 2, j = c.at[ALONG_QUBITS] % 2, k = c.at[ALONG_Z] % 2;
    return by_grade[c.kind == QS_QUBITS ? 1 - i + k : c.kind == QS_X_CHECKS ? j + k : 2 - i - j];
}

/* `upper` is a Z check and `lower` a qubit, or `upper` a qubit and `lower` an X check. */
static bool are_joined(const qs_code *code, cell upper, cell lower) {
    int64_t apart = 0, gap = 2 * (int64_t)code->spacing, along = upper.at[ALONG_QUBITS];
    for (unsigned axis = 0; axis < 3; axis++)
        apart += llabs(upper.at[axis] - lower.at[axis]);
    if (upper.kind == lower.kind)
        return upper.of == lower.of && apart == 1;
    if (upper.kind == QS_Z_CHECKS && lower.kind == QS_QUBITS)
        return apart == 0 && qs_sparse_find(&code->scaffold.hz, upper.of, lower.of) != QS_NONE;
    if (upper.kind == QS_QUBITS && lower.kind == QS_X_CHECKS)
        return apart == 0 && qs_sparse_find(&code->scaffold.hx, lower.of, upper.of) != QS_NONE;
    if (upper.kind != QS_Z_CHECKS || apart != 1 || lower.at[ALONG_QUBITS] != along + 1)
        return false;
    for (const qs_square *s = code->squares; s < code->squares + code->square_count; s++)
        if (s->x == lower.of && s->z == upper.of && s->q1 * gap <= along && along < s->q2 * gap)
            return true;
    return false;
}

/* Each has the role that its place calls for, and no two are the same. */
static cell *list_cells(qs_arena *arena, const qs_incidence *incidence, qs_role role) {
    qs_index count = qs_role_count(incidence->code, role);
    cell *cells = QS_NEW(arena, cell, count);
    for (qs_index i = 0; i < count; i++) {
        cells[i] = cell_of(incidence, role, i);
        assert_int_equal(role_by_definition(cells[i]), role);
        for (qs_index j = 0; j < i; j++)
            if (memcmp(&cells[i], &cells[j], sizeof *cells) == 0)
                fail_msg("two numbers have the same place");
    }
    return cells;
}

static void check_definition(qs_arena *arena, const qs_code *code, qs_pauli pauli) {
    qs_incidence incidence;
    assert_ok(qs_incidence_init(arena, code, pauli, &incidence, &test_error));
    const cell *qubits = list_cells(arena, &incidence, QS_QUBITS);
    const cell *checks = list_cells(arena, &incidence, qs_role_for(pauli));
    qs_index *listed = QS_NEW(arena, qs_index, incidence.most_checks);
    for (qs_index qubit = 0; qubit < code->qubits; qubit++) {
        uint32_t count = qs_checks_of(&incidence, qubit, listed), found = 0;
        for (qs_index check = 0; check < incidence.checks; check++)
            if (pauli == QS_X_ERRORS ? are_joined(code, checks[check], qubits[qubit])
                                     : are_joined(code, qubits[qubit], checks[check]))
                assert_true(found < count && listed[found++] == check);
        assert_int_equal(found, count);
    }
}

/* That lets a circuit measure all checks in six layers of gates. */
static void check_halves(qs_arena *arena, const qs_code *code, qs_pauli pauli) {
    qs_incidence incidence;
    assert_ok(qs_incidence_init(arena, code, pauli, &incidence, &test_error));
    qs_edge *edges = QS_NEW(arena, qs_edge, incidence.most_qubits);
    for (qs_index check = 0; check < incidence.checks; check++) {
        uint32_t in_half[2] = {0};
        for (uint32_t i = qs_qubits_of(&incidence, check, edges); i-- > 0;)
            assert_true(
                ++in_half[code->geometry->locate(&incidence, QS_QUBITS, edges[i].fault).is_late] <=
                3);
    }
}

static void check_counts(const qs_code *code) {
    qs_index planes[QS_ROLES], side[QS_ROLES];
    for (qs_role role = 0; role < QS_ROLES; role++) {
        planes[role] = qs_scaffold_count(&code->scaffold, role);
        side[role] = 2 * (qs_max(1, planes[role]) - 1) * code->spacing + 1;
    }
    assert_int_equal(code->qubits + code->x_checks + code->z_checks,
                     planes[QS_QUBITS] * side[QS_X_CHECKS] * side[QS_Z_CHECKS] +
                         planes[QS_X_CHECKS] * side[QS_QUBITS] * side[QS_Z_CHECKS] +
                         planes[QS_Z_CHECKS] * side[QS_QUBITS] * side[QS_X_CHECKS]);
}

static bool overlap_is_odd(const qs_sparse *a, uint32_t row, const qs_sparse *b, uint32_t other) {
    bool odd = false;
    QS_EACH_IN_ROW (entry, a, row)
        odd ^= qs_sparse_find(b, other, a->column[entry]) != QS_NONE;
    return odd;
}

/* The checks commute with everything, the logicals pair up, and there are no others. */
static void check_operators(qs_arena *arena, const qs_code *code) {
    qs_sparse rows[QS_PAULIS][2];
    for (unsigned i = 0; i < 2 * QS_PAULIS; i++)
        assert_ok(qs_store_rows(arena, code, i / 2, i % 2, &rows[i / 2][i % 2], &test_error));
    for (unsigned i = 0; i < 4; i++) {
        const qs_sparse *z = &rows[QS_X_ERRORS][i / 2], *x = &rows[QS_Z_ERRORS][i % 2];
        for (uint32_t row = 0; row < z->rows; row++)
            for (uint32_t other = 0; other < x->rows; other++)
                if (overlap_is_odd(z, row, x, other) != (i == 3 && row == other))
                    fail_msg("rows %u and %u of the matrices in pair %u", row, other, i);
    }
    assert_int_equal(code->qubits - rank_of(arena, &rows[0][0]) - rank_of(arena, &rows[1][0]),
                     code->scaffold.lx.rows);
}

static void check_code(qs_arena *arena, const qs_code *code) {
    check_counts(code);
    check_operators(arena, code);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        check_definition(arena, code, pauli);
        check_halves(arena, code, pauli);
    }
}

static qs_code *layer_code_of(qs_arena *arena, qs_sparse hx, qs_sparse hz, int64_t spacing) {
    qs_code *code = QS_NEW(arena, qs_code, 1);
    assert_ok(qs_code_of_shape(arena, &code_from_checks(arena, hx, hz, 1)->scaffold,
                               (qs_shape){.family = QS_LAYER_CODE, .size = spacing}, code,
                               &test_error));
    return code;
}

TEST(known_scaffolds_give_the_codes_of_the_definition) {
    const struct {
        const char *spec;
        int64_t spacing;
    } cases[] = {{"steane", 1},  {"steane", 2},    {"shor", 1},
                 {"toric:2", 1}, {"surface:2", 5}, {"surface:3", 1}};
    for (size_t i = 0; i < QS_COUNT(cases); i++) {
        QS_SCRATCH(arena);
        check_code(&arena, layer_code_from_spec(&arena, cases[i].spec, cases[i].spacing));
    }
}

static qs_sparse matrix_of_masks(qs_arena *arena, const uint32_t *masks, uint32_t rows,
                                 uint32_t columns) {
    qs_entries entries = {.arena = arena};
    for (uint32_t i = 0; i < rows * columns; i++)
        if (masks[i / columns] >> i % columns & 1)
            qs_entries_add(&entries, i / columns, i % columns);
    qs_sparse matrix;
    assert_ok(qs_sparse_from_entries(arena, &entries, rows, columns, &matrix, &test_error));
    return matrix;
}

/* Among them are scaffolds with one check of a type or none, empty checks, and unchecked qubits. */
TEST(random_scaffolds_give_the_codes_of_the_definition) {
    enum { MOST_ROWS = 3 };
    qs_random random = test_random();
    for (unsigned trial = 0; trial < 150; trial++) {
        QS_SCRATCH(arena);
        uint32_t qubits = 1 + qs_random_below(&random, 7), x[MOST_ROWS], z[MOST_ROWS];
        uint32_t x_rows = qs_random_below(&random, MOST_ROWS + 1);
        uint32_t z_rows = qs_random_below(&random, MOST_ROWS + 1);
        for (uint32_t row = 0; row < x_rows; row++)
            x[row] = qs_random_below(&random, 1U << qubits);
        for (uint32_t row = 0; row < z_rows;) {
            bool commutes = true;
            z[row] = qs_random_below(&random, 1U << qubits);
            for (uint32_t other = 0; other < x_rows; other++)
                commutes &= !__builtin_parity(z[row] & x[other]);
            row += commutes;
        }
        check_code(&arena, layer_code_of(&arena, matrix_of_masks(&arena, x, x_rows, qubits),
                                         matrix_of_masks(&arena, z, z_rows, qubits),
                                         1 + qs_random_below(&random, 2)));
    }
}

/* Half of the trials are on lines, where few of a large code's checks are. */
TEST(neighbours_are_right_beyond_32_bits) {
    QS_SCRATCH(arena);
    qs_random random = test_random();
    const qs_code *code = layer_code_from_spec(&arena, "gross", 100000);
    check_counts(code);
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
        qs_incidence incidence;
        assert_ok(qs_incidence_init(&arena, code, pauli, &incidence, &test_error));
        qs_edge *edges = QS_NEW(&arena, qs_edge, incidence.most_qubits);
        for (unsigned trial = 0; trial < 2000; trial++) {
            qs_index check = qs_random_word(&random) %
                             (trial % 2 ? incidence.checks : incidence.first_grid_check);
            cell own = cell_of(&incidence, qs_role_for(pauli), check);
            for (uint32_t i = qs_qubits_of(&incidence, check, edges); i-- > 0;) {
                cell qubit = cell_of(&incidence, QS_QUBITS, edges[i].fault);
                assert_true(pauli == QS_X_ERRORS ? are_joined(code, own, qubit)
                                                 : are_joined(code, qubit, own));
                qs_index ends[3];
                uint32_t degree = qs_checks_of(&incidence, edges[i].fault, ends);
                assert_true(ends[0] == check || ends[degree - 1] == check || ends[1] == check);
                assert_int_equal(edges[i].other, degree == 1   ? QS_BOUNDARY
                                                 : degree == 2 ? ends[ends[0] == check]
                                                               : QS_HYPEREDGE);
            }
        }
    }
}

/* The cut that parts are chosen by is the true one, but for a few links on rims and squares. */
TEST(a_split_has_the_cut_that_its_pieces_say) {
    const uint32_t counts[] = {2, 3, 4, 20, 100};
    for (size_t i = 0; i < 2 * QS_COUNT(counts); i++) {
        QS_SCRATCH(arena);
        const qs_code *code =
            layer_code_from_spec(&arena, i % 2 ? "toric:3" : "bb:6x3:x+y+y2:y+x2+x3", 4);
        qs_incidence incidence;
        qs_split split;
        qs_split_quality quality;
        assert_ok(qs_incidence_init(&arena, code, i / 2 % 2, &incidence, &test_error));
        assert_ok(qs_choose_split(&arena, code, counts[i / 2], &split, &test_error));
        assert_ok(qs_measure_split(code, &split, &quality, &test_error));
        qs_index *checks = QS_NEW(&arena, qs_index, incidence.most_checks), cut = 0;
        for (qs_index qubit = 0; qubit < code->qubits; qubit++)
            for (uint32_t j = qs_checks_of(&incidence, qubit, checks); j-- > 0;)
                cut += qs_qubit_owner(&split, &incidence, qubit) !=
                       qs_check_owner(&split, &incidence, checks[j]);
        assert_in_range(cut, quality.cut * 9 / 10, quality.cut * 11 / 10);
        assert_int_equal(quality.empty_parts, 0);
        if (counts[i / 2] == 2)
            assert_true(quality.cut <= qs_measure_boxes(code, 2).cut);
    }
}

TEST(a_code_beyond_an_index_is_refused_with_its_size) {
    QS_SCRATCH(arena);
    qs_code code;
    const qs_scaffold *gross = &code_from_spec(&arena, "gross", 1)->scaffold;
    assert_refused(qs_code_of_shape(&arena, gross,
                                    (qs_shape){.family = QS_LAYER_CODE, .size = 1000000}, &code,
                                    &test_error),
                   "about 4.38e+18 qubits");
    assert_refused(
        qs_code_of_shape(&arena, gross, (qs_shape){.family = QS_LAYER_CODE}, &code, &test_error),
        "the spacing is 0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(known_scaffolds_give_the_codes_of_the_definition),
        cmocka_unit_test(random_scaffolds_give_the_codes_of_the_definition),
        cmocka_unit_test(neighbours_are_right_beyond_32_bits),
        cmocka_unit_test(a_split_has_the_cut_that_its_pieces_say),
        cmocka_unit_test(a_code_beyond_an_index_is_refused_with_its_size),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
