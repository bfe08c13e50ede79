#include "code/flat.h"
#include "code/points.h"
#include "tests/support/testing.h"

static void assert_lights(const qs_sector *sector, qs_index qubit, qs_index check) {
    qs_index checks[8];
    uint32_t count = qs_flat_checks(sector, qubit, checks), matches = 0;
    for (uint32_t i = 0; i < count; i++)
        matches += checks[i] == check;
    assert_int_equal(matches, 1);
}

static void check_face(const qs_sector *sector, const qs_face *face) {
    uint32_t L = sector->code->L;
    for (uint32_t i = 1; i <= L; i += 2) {
        for (uint32_t j = 1; j <= L; j += 2) {
            qs_index check = qs_check_at(sector, face, i, j);
            assert_lights(sector, qs_qubit_at(sector, face, i - 1, j), check);
            assert_lights(sector, qs_qubit_at(sector, face, i, j - 1), check);
            if (i < L)
                assert_lights(sector, qs_qubit_at(sector, face, i + 1, j), check);
            if (j < L)
                assert_lights(sector, qs_qubit_at(sector, face, i, j + 1), check);
        }
    }
}

TEST(a_check_acts_on_the_points_beside_it) {
    for (int64_t L = 1; L <= 7; L += 2) {
        for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++) {
            QS_SCRATCH(arena);
            const qs_code *code = code_from_spec(&arena, "steane", L);
            qs_sector sector;
            assert_ok(qs_sector_init(&arena, code, pauli, &sector, &test_error));
            for (uint32_t face = 0; face < code->square_count; face++)
                check_face(&sector, &sector.faces[face]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_check_acts_on_the_points_beside_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
