#include "code/tanner/group.h"

#include <stdlib.h>

/* The field GF(q), for q = p^k */

static uint32_t add_digits(uint32_t a, uint32_t b, uint32_t p) {
    uint32_t sum = 0;
    for (uint32_t place = 1; a || b; place *= p, a /= p, b /= p)
        sum += (a + b) % p * place;
    return sum;
}

/* Lists x^0 to x^(q - 2) modulo x^k - tail. Returns whether x has order q - 1. */
static bool list_powers(uint32_t p, uint32_t q, uint32_t tail, uint8_t *powers) {
    uint32_t power = 1;
    for (uint32_t i = 0; i < q - 1; i++) {
        if (i && power == 1)
            return false;
        powers[i] = (uint8_t)power;
        uint32_t overflow = power * p / q;
        for (power = power * p % q; overflow; overflow--)
            power = add_digits(power, tail, p);
    }
    return power == 1;
}

static void fill_field(qs_finite_group *group, uint32_t p) {
    uint32_t q = group->size, tail = 1;
    uint8_t powers[QS_MAX_FIELD] = {0};
    while (!list_powers(p, q, tail, powers))
        tail++;
    for (uint32_t a = 0; a < q; a++)
        for (uint32_t b = 0; b < q; b++)
            group->sum[a][b] = (uint8_t)add_digits(a, b, p);
    for (uint32_t i = 0; i < q - 1; i++)
        for (uint32_t j = 0; j < q - 1; j++)
            group->product[powers[i]][powers[j]] = powers[(i + j) % (q - 1)];
    group->minus_one = (uint8_t)(p - 1);
}

/* The prime that q is a power of, or 0. */
static uint32_t characteristic(uint32_t q) {
    uint32_t p = 2;
    while (p < q && q % p)
        p++;
    while (q > 1 && q % p == 0)
        q /= p;
    return q == 1 ? p : 0;
}

static uint32_t dot(const qs_finite_group *group, uint32_t a, uint32_t x, uint32_t b, uint32_t y) {
    return group->sum[group->product[a][x]][group->product[b][y]];
}

/* Elements */

static int compare_elements(const void *left, const void *right) {
    const qs_element *a = left, *b = right;
    for (unsigned i = 0; i < QS_MAX_COORDINATES; i++)
        if (a->at[i] != b->at[i])
            return a->at[i] < b->at[i] ? -1 : 1;
    return 0;
}

/* In PSL a matrix and its negative are one element, which is stored as the lesser of the two. */
static qs_element up_to_sign(const qs_finite_group *group, qs_element matrix) {
    qs_element negative;
    for (unsigned i = 0; i < QS_MAX_COORDINATES; i++)
        negative.at[i] = group->product[group->minus_one][matrix.at[i]];
    return compare_elements(&negative, &matrix) < 0 ? negative : matrix;
}

static void list_matrices(qs_finite_group *group) {
    uint32_t q = group->size;
    for (uint32_t i = 0; i < q * q * q * q; i++) {
        uint32_t a = i / (q * q * q), b = i / (q * q) % q, c = i / q % q, d = i % q;
        if (dot(group, a, d, group->product[group->minus_one][b], c) != 1)
            continue;
        qs_element matrix = {{a, b, c, d}}, lesser = up_to_sign(group, matrix);
        if (compare_elements(&matrix, &lesser) == 0)
            group->elements[group->order++] = matrix;
    }
}

static qseam_status init_psl2(qs_arena *arena, qs_finite_group *group, qseam_error *error) {
    uint32_t q = group->size, p = characteristic(q);
    if (q < 2 || q > QS_MAX_FIELD || !p)
        return QS_BAD_INPUT(error, "PSL(2,q) needs a prime power q of at most %d, not %u",
                            QS_MAX_FIELD, q);
    group->coordinates = 4;
    group->elements = QS_NEW(arena, qs_element, q * (q * q - 1));
    group->sum = qs_arena_alloc(arena, q, sizeof *group->sum);
    group->product = qs_arena_alloc(arena, q, sizeof *group->product);
    QS_TRY(qs_arena_status(arena, error));
    fill_field(group, p);
    list_matrices(group);
    return QSEAM_OK;
}

qseam_status qs_finite_group_init(qs_arena *arena, qs_group_kind kind, uint32_t size,
                                  qs_finite_group *group, qseam_error *error) {
    *group = (qs_finite_group){.kind = kind, .size = size};
    if (kind == QS_PSL2)
        return init_psl2(arena, group, error);
    uint32_t sheets = group->coordinates = kind == QS_DIHEDRAL ? 2 : 1;
    group->order = size * sheets;
    group->elements = QS_NEW(arena, qs_element, group->order);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t i = 0; i < group->order; i++)
        group->elements[i] = (qs_element){{i / sheets, i % sheets}};
    return QSEAM_OK;
}

uint32_t qs_finite_group_find(const qs_finite_group *group, qs_element element) {
    if (group->kind == QS_PSL2) {
        for (unsigned i = 0; i < QS_MAX_COORDINATES; i++)
            if (element.at[i] >= group->size)
                return QS_NONE;
        element = up_to_sign(group, element);
    }
    const qs_element *found =
        bsearch(&element, group->elements, group->order, sizeof element, compare_elements);
    return found ? (uint32_t)(found - group->elements) : QS_NONE;
}

uint32_t qs_finite_group_multiply(const qs_finite_group *group, uint32_t left, uint32_t right) {
    const uint32_t *x = group->elements[left].at, *y = group->elements[right].at;
    qs_element product = {0};
    if (group->kind == QS_PSL2) {
        for (unsigned i = 0; i < QS_MAX_COORDINATES; i++)
            product.at[i] = dot(group, x[i & 2], y[i & 1], x[i | 1], y[i | 2]);
    } else {
        product.at[0] = (x[0] + (x[1] ? group->size - y[0] : y[0])) % group->size;
        product.at[1] = x[1] ^ y[1];
    }
    return qs_finite_group_find(group, product);
}
