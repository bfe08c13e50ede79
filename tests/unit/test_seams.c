/* The seam system against plain elimination from scratch, after every step of growth. The linker
 * sends union-find's two questions about seams through the wrappers here. */
#include "staged/patch/clusters.h"
#include "tests/support/lone_patch.h"
#include "tests/support/long_seam.h"

static bool comparing;
static unsigned answers[2], flips_compared;

static uint32_t fragment_of(qs_clusters *c, uint32_t vertex) {
    return qs_find_fragment(c->nodes, c->vertices[vertex].fragment);
}

/* Each row has a bit for each fragment, and then a bit for each link that was summed to make it.
 * The row of a fragment is the reduced column that leads there. Returns the fragment left leading.
 */
static uint32_t reduce(qs_rows reduced, uint32_t fragments, uint8_t *row) {
    for (uint32_t fragment = 0; fragment < fragments; fragment++) {
        if (!qs_bit(row, fragment))
            continue;
        if (!qs_bit(qs_row(reduced, fragment), fragment))
            return fragment;
        qs_bits_xor(row, 0, qs_row(reduced, fragment), 0, 8 * reduced.stride);
    }
    return QS_NONE;
}

/* Returns whether the cluster can be satisfied, and toggles the links that do it in `chosen`. It
 * takes parities from the lit checks, and not from the counts that growth keeps. */
static bool solve_plainly(qs_clusters *c, uint32_t cluster, bool *chosen) {
    QS_SCRATCH(arena);
    uint32_t fragments = c->node_count;
    qs_rows reduced = qs_rows_new(&arena, fragments + 1, fragments + c->link_count);
    uint8_t *row = qs_row(reduced, fragments);
    for (uint32_t l = c->nodes[cluster].first_link; l; l = c->links[l].next) {
        for (uint32_t i = 0; i < c->links[l].end_count; i++) {
            uint32_t fragment = fragment_of(c, c->ends[c->links[l].first_end + i]);
            qs_bit_xor(row, fragment, !c->nodes[fragment].at_boundary);
        }
        qs_bit_set(row, fragments + l);
        uint32_t lead = reduce(reduced, fragments, row);
        if (lead != QS_NONE)
            memcpy(qs_row(reduced, lead), row, reduced.stride);
        memset(row, 0, reduced.stride);
    }
    for (uint32_t v = 1; v < c->vertex_count; v++) {
        uint32_t fragment = fragment_of(c, v);
        if (qs_find_cluster(c->nodes, fragment) == cluster && !c->nodes[fragment].at_boundary)
            qs_bit_xor(row, fragment, c->vertices[v].lit);
    }
    bool solved = reduce(reduced, fragments, row) == QS_NONE;
    for (uint32_t l = 1; chosen && l < c->link_count; l++)
        chosen[l] ^= qs_bit(row, fragments + l);
    return solved;
}

// NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names
bool __real_qs_seams_can_satisfy(qs_clusters *c, uint32_t cluster);
void __real_qs_seams_satisfy(qs_clusters *c, qs_patch_answer *answer);

bool __wrap_qs_seams_can_satisfy(qs_clusters *c, uint32_t cluster) {
    bool found = __real_qs_seams_can_satisfy(c, cluster);
    if (comparing) {
        assert_int_equal(found, solve_plainly(c, cluster, NULL));
        answers[found]++;
    }
    return found;
}

void __wrap_qs_seams_satisfy(qs_clusters *c, qs_patch_answer *answer) {
    QS_SCRATCH(arena);
    bool *chosen = QS_NEW(&arena, bool, c->link_count);
    for (uint32_t node = QS_QUEUES; comparing && node < c->node_count; node++)
        if (c->nodes[node].cluster == node)
            assert_true(solve_plainly(c, node, chosen));
    __real_qs_seams_satisfy(c, answer);
    for (uint32_t l = 1; comparing && l < c->link_count; l++) {
        unsigned flips = 0;
        for (uint32_t i = 0; i < answer->crossing_count; i++)
            flips += answer->crossings[i].edge == c->links[l].qubit.edge &&
                     answer->crossings[i].t == c->links[l].qubit.t;
        assert_int_equal(flips, chosen[l]);
        flips_compared += flips;
    }
}
// NOLINTEND(bugprone-reserved-identifier)

static void start_comparing(void) {
    comparing = true;
    answers[0] = answers[1] = flips_compared = 0;
}

static void assert_enough_was_compared(void) {
    assert_true(answers[false] > 50 && answers[true] > 50 && flips_compared > 100);
}

TEST(random_patches_agree_with_plain_elimination) {
    qs_random random = test_random();
    start_comparing();
    for (uint32_t i = 0; i < 9; i++) {
        QS_SCRATCH(arena);
        patch_shape shape = {2 + i % 3, 2 + i / 3, 7 + 4 * (i % 4)};
        lone_patch p = lone_patch_new(&arena, shape, i % 2, QS_UNION_FIND);
        uint8_t *erasures = p.h->batch.erasures.data;
        for (unsigned shot = 0; shot < 60; shot++) {
            random_bits(&random, 0.03 * (1 + shot % 5), p.h->error, p.h->code->qubits);
            random_bits(&random, 0.15 * (shot % 4), erasures, p.h->code->qubits);
            QS_EACH_BIT (qubit, erasures, 0, p.h->code->qubits)
                qs_bit_xor(p.h->error, qubit, qs_random_below(&random, 2));
            harness_corrects(p.h);
        }
    }
    assert_enough_was_compared();
}

TEST(long_seams_agree_with_plain_elimination) {
    qs_random random = test_random();
    start_comparing();
    for (uint32_t squares = 2; squares <= 5; squares++) {
        QS_SCRATCH(arena);
        long_seam *s = long_seam_new(&arena, squares, 80);
        for (unsigned shot = 0; shot < 30 * SEAM_PATTERNS; shot++) {
            long_seam_sample(s, shot % SEAM_PATTERNS, &random);
            long_seam_decode(s);
            assert_true(long_seam_is_corrected(s));
        }
    }
    assert_enough_was_compared();
}

TEST(the_work_for_each_check_stays_small_on_a_long_seam) {
    qs_random random = test_random();
    comparing = false;
    const uint32_t m = 1200;
    for (uint32_t squares = 2; squares <= 4; squares++) {
        QS_SCRATCH(arena);
        long_seam *s = long_seam_new(&arena, squares, m);
        for (seam_pattern pattern = 0; pattern < SEAM_PATTERNS; pattern++) {
            long_seam_sample(s, pattern, &random);
            s->clusters->system.toggles = 0;
            long_seam_decode(s);
            assert_true(long_seam_is_corrected(s));
            assert_in_range(s->clusters->system.toggles, m, 25 * squares * m);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(random_patches_agree_with_plain_elimination),
        cmocka_unit_test(long_seams_agree_with_plain_elimination),
        cmocka_unit_test(the_work_for_each_check_stays_small_on_a_long_seam),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
