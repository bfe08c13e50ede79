/* Sums of chances need floats. Their additions keep one order, so they give the same bits on every
 * instruction set. A float's bits, read as an integer, are its logarithm to within half a unit of a
 * ratio, and that is how ratios become odds and back. */
#include "sum_product/partners.h"

enum {
    BITS_OF_ONE = 0x3F800000,
    BITS_OF_HALF = 0x3F000000,
    BITS_A_UNIT = 1512775 /* 2^23 / log(2) / QS_RATIO_UNIT */
};

static void chances(const int8_t *restrict priors, const int8_t *restrict ratios,
                    const int8_t *restrict assumed, size_t count, float *restrict result) {
    for (size_t i = 0; i < count; i++) {
        int32_t bits = BITS_OF_ONE + (priors[i] + ratios[i] - assumed[i]) * BITS_A_UNIT;
        float odds_against = 0;
        memcpy(&odds_against, &bits, sizeof bits);
        result[i] = 1 / (1 + odds_against);
    }
}

typedef float floats
    __attribute__((vector_size(QS_CHANCE_LANES * sizeof(float)), aligned(4), may_alias));

/* Adds up some vectors of one fault's lanes, which stay in registers. */
QS_ALWAYS_INLINE void add_up(const qs_partners *partners, uint32_t fault, const float *all,
                             size_t lanes, size_t vectors, float *result) {
    floats sums[QS_COMMON_VECTOR / QS_CHANCE_LANES];
#pragma GCC unroll 4
    for (size_t i = 0; i < vectors; i++)
        sums[i] = (floats){0} + partners->alone[fault];
    QS_EACH_IN_ROW (entry, &partners->of, fault) {
        const floats *partner = (const floats *)(all + partners->of.column[entry] * lanes);
#pragma GCC unroll 4
        for (size_t i = 0; i < vectors; i++)
            sums[i] += partners->share[entry] * partner[i];
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < vectors; i++)
        ((floats *)result)[i] = sums[i];
}

/* Several causes at once cancel, so no chance passes one half. Floats that are not negative compare
 * as their bits do. */
static void find_ratios(const float *restrict sums, size_t count, int8_t *restrict ratios) {
    for (size_t i = 0; i < count; i++) {
        int32_t towards = 0, against = 0;
        float chance = 0;
        memcpy(&towards, &sums[i], sizeof towards);
        towards = towards < BITS_OF_HALF ? towards : BITS_OF_HALF;
        memcpy(&chance, &towards, sizeof chance);
        chance = 1 - chance;
        memcpy(&against, &chance, sizeof against);
        int32_t ratio = (int32_t)((float)(against - towards) * (1.0F / BITS_A_UNIT) + 0.5F);
        ratios[i] = (int8_t)(ratio < QS_MOST_RATIO ? ratio : QS_MOST_RATIO);
    }
}

/* A short last vector runs into the next fault's lanes, which are written afterwards. */
static void inform(const qs_partners *partners, const float *all, size_t lanes, int8_t *priors) {
    enum { BLOCK = 1024 };
    float sums[BLOCK + QS_COMMON_VECTOR];
    size_t held = 0;
    for (uint32_t fault = 0; fault < partners->of.rows; fault++) {
        for (size_t at = 0, count = 0; at < lanes; at += count) {
            if (lanes - at >= QS_COMMON_VECTOR) {
                add_up(partners, fault, all + at, lanes, QS_COMMON_VECTOR / QS_CHANCE_LANES,
                       sums + held);
                held += count = QS_COMMON_VECTOR;
            } else {
                add_up(partners, fault, all + at, lanes, 1, sums + held);
                held += count = qs_min(QS_CHANCE_LANES, lanes - at);
            }
            if (held >= BLOCK) {
                find_ratios(sums, held, priors);
                priors += held;
                held = 0;
            }
        }
    }
    find_ratios(sums, held, priors);
}

const qs_partner_kernels QS_KERNELS_HERE(qs_partner_kernels) = {chances, inform};
