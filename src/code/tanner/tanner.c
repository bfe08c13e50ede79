#include "code/tanner/tanner.h"

#include <inttypes.h>
#include <string.h>

enum { MAX_DRAWS = 100 };

static uint32_t moved(const qs_tanner *tanner, unsigned hand, uint32_t position, uint32_t g) {
    return tanner->moves[hand][position * tanner->order + g];
}

static uint32_t count_qubits(const qs_tanner *tanner) {
    return tanner->order * qs_tanner_view_size(tanner);
}

uint32_t qs_tanner_corner(const qs_tanner *tanner, uint32_t qubit, unsigned corner) {
    uint32_t size = qs_tanner_view_size(tanner), columns = tanner->codes[QS_RIGHT].length;
    uint32_t g = qubit / size;
    if (corner & 1)
        g = moved(tanner, QS_LEFT, qubit % size / columns, g);
    return corner & 2 ? moved(tanner, QS_RIGHT, qubit % columns, g) : g;
}

qseam_status qs_tanner_new(qs_arena *arena, uint32_t order, const qs_local_code codes[QS_HANDS],
                           qs_tanner **tanner, qseam_error *error) {
    uint64_t qubits = (uint64_t)order * codes[QS_LEFT].length * codes[QS_RIGHT].length;
    if (qubits > QS_SCAFFOLD_LIMIT)
        return QS_BAD_INPUT(error, "the Tanner code has %" PRIu64 " qubits; the limit is %u",
                            qubits, QS_SCAFFOLD_LIMIT);
    qs_tanner *t = *tanner = QS_NEW(arena, qs_tanner, 1);
    QS_TRY(qs_arena_status(arena, error));
    t->order = order;
    for (unsigned hand = 0; hand < QS_HANDS; hand++) {
        const qs_local_code *code = &codes[hand];
        if (code->dimension == 0 || code->dimension == code->length)
            return QS_BAD_INPUT(error,
                                "a local code of length %u has dimension %u; it or its dual "
                                "would give no checks",
                                code->length, code->dimension);
        t->codes[hand] = *code;
        t->moves[hand] = QS_NEW(arena, uint32_t, code->length * order);
    }
    return qs_arena_status(arena, error);
}

/* The complex */

static void set_hand(qs_tanner *tanner, const qs_finite_group *group, unsigned hand,
                     const uint32_t *list) {
    uint32_t *move = tanner->moves[hand];
    for (uint32_t i = 0; i < tanner->codes[hand].length; i++)
        for (uint32_t g = 0; g < group->order; g++)
            *move++ = hand == QS_LEFT ? qs_finite_group_multiply(group, list[i], g)
                                      : qs_finite_group_multiply(group, g, list[i]);
}

/* Draws a hand's generators at random. They repeat only if the group has too few elements. */
static void draw_hand(qs_tanner *tanner, const qs_finite_group *group, unsigned hand,
                      qs_random *random, uint32_t *deck) {
    uint32_t cards = (uint32_t)qs_max(group->order, tanner->codes[hand].length);
    for (uint32_t i = 0; i < cards; i++)
        deck[i] = i % group->order;
    qs_random_shuffle(random, deck, cards);
    set_hand(tanner, group, hand, deck);
}

static uint32_t find_root(uint32_t *parent, uint32_t g) {
    while (parent[g] != g)
        g = parent[g] = parent[parent[g]];
    return g;
}

/* Joins the vertices of corner 3 that two qubits of one vertex of corner 0 lead to. */
static bool is_connected(const qs_tanner *tanner, uint32_t *parent) {
    uint32_t parts = tanner->order, size = qs_tanner_view_size(tanner);
    for (uint32_t g = 0; g < tanner->order; g++)
        parent[g] = g;
    for (uint32_t qubit = 0; qubit < count_qubits(tanner); qubit++) {
        uint32_t root = find_root(parent, qs_tanner_corner(tanner, qubit, 3));
        uint32_t other = find_root(parent, qs_tanner_corner(tanner, qubit - qubit % size, 3));
        parts -= root != other;
        parent[root] = other;
    }
    return parts == 1;
}

qseam_status qs_tanner_set_moves(qs_tanner *tanner, const qs_finite_group *group,
                                 const uint32_t *const lists[QS_HANDS], qs_random *random,
                                 qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t *work = QS_NEW(&scratch, uint32_t, group->order + QS_MAX_LOCAL_LENGTH);
    QS_TRY(qs_arena_status(&scratch, error));
    for (unsigned draws = 0; draws < MAX_DRAWS; draws++) {
        for (unsigned hand = 0; hand < QS_HANDS; hand++) {
            if (lists[hand])
                set_hand(tanner, group, hand, lists[hand]);
            else
                draw_hand(tanner, group, hand, random, work);
        }
        if ((lists[QS_LEFT] && lists[QS_RIGHT]) || is_connected(tanner, work))
            return QSEAM_OK;
    }
    return QS_BAD_INPUT(error, "found no generators that connect the complex; give both lists, or "
                               "use longer local codes");
}

/* The checks */

static void add_corner(const qs_tanner *tanner, const qs_local_code codes[QS_HANDS],
                       unsigned corner, qs_entries *entries) {
    const qs_local_code *left = &codes[QS_LEFT], *right = &codes[QS_RIGHT];
    for (uint32_t qubit = 0; qubit < count_qubits(tanner); qubit++) {
        uint32_t a = qubit / right->length % left->length, b = qubit % right->length;
        uint32_t vertex = corner / 2 * tanner->order + qs_tanner_corner(tanner, qubit, corner);
        for (uint32_t i = 0; i < left->dimension; i++)
            for (uint32_t j = 0; j < right->dimension; j++)
                if (left->basis[i] >> a & right->basis[j] >> b & 1)
                    qs_entries_add(entries, (vertex * left->dimension + i) * right->dimension + j,
                                   qubit);
    }
}

/* The checks at a corner and at the one opposite. */
static qseam_status make_checks(qs_arena *arena, const qs_tanner *tanner,
                                const qs_local_code codes[QS_HANDS], unsigned corner,
                                qs_sparse *checks, qseam_error *error) {
    QS_SCRATCH(scratch);
    qs_entries entries = {.arena = &scratch};
    add_corner(tanner, codes, corner, &entries);
    add_corner(tanner, codes, corner ^ 3, &entries);
    uint32_t rows = 2 * tanner->order * codes[QS_LEFT].dimension * codes[QS_RIGHT].dimension;
    return qs_sparse_from_entries(arena, &entries, rows, count_qubits(tanner), checks, error);
}

qseam_status qs_tanner_scaffold(qs_arena *arena, const qs_tanner *tanner, qs_scaffold *scaffold,
                                qseam_error *error) {
    qs_local_code duals[QS_HANDS] = {qs_local_code_dual(&tanner->codes[QS_LEFT]),
                                     qs_local_code_dual(&tanner->codes[QS_RIGHT])};
    scaffold->tanner = tanner;
    QS_TRY(make_checks(arena, tanner, tanner->codes, 0, &scaffold->hx, error));
    return make_checks(arena, tanner, duals, 1, &scaffold->hz, error);
}

/* Validation */

static bool moves_permute(const qs_tanner *tanner, unsigned hand, bool *seen) {
    for (uint32_t i = 0; i < tanner->codes[hand].length; i++) {
        memset(seen, 0, tanner->order * sizeof *seen);
        for (uint32_t g = 0; g < tanner->order; g++) {
            uint32_t image = moved(tanner, hand, i, g);
            if (image >= tanner->order || seen[image])
                return false;
            seen[image] = true;
        }
    }
    return true;
}

static bool hands_commute(const qs_tanner *tanner) {
    uint32_t size = qs_tanner_view_size(tanner), columns = tanner->codes[QS_RIGHT].length;
    for (uint32_t qubit = 0; qubit < count_qubits(tanner); qubit++)
        if (moved(tanner, QS_LEFT, qubit % size / columns, qs_tanner_corner(tanner, qubit, 2)) !=
            qs_tanner_corner(tanner, qubit, 3))
            return false;
    return true;
}

qseam_status qs_tanner_validate(const qs_tanner *tanner, const qs_scaffold *scaffold,
                                qseam_error *error) {
    QS_SCRATCH(scratch);
    bool *seen = QS_NEW(&scratch, bool, tanner->order);
    QS_TRY(qs_arena_status(&scratch, error));
    if (!moves_permute(tanner, QS_LEFT, seen) || !moves_permute(tanner, QS_RIGHT, seen))
        return QS_BAD_INPUT(error, "a generator does not permute the group's %u elements",
                            tanner->order);
    if (!hands_commute(tanner))
        return QS_BAD_INPUT(error, "the left and right generators do not commute");
    qs_scaffold rebuilt = {0};
    QS_TRY(qs_tanner_scaffold(&scratch, tanner, &rebuilt, error));
    if (!qs_sparse_equal(&rebuilt.hx, &scaffold->hx) ||
        !qs_sparse_equal(&rebuilt.hz, &scaffold->hz))
        return QS_BAD_INPUT(error, "the Tanner structure does not give the scaffold's checks");
    return QSEAM_OK;
}
