/* Sums of chances need floats. Their additions keep one order, so they give the same bits on every
 * instruction set. A float's bits, read as an integer, are its logarithm to within half a unit of a
 * ratio, and that is how ratios become odds and back. */
#include "belief/partners.h"

enum { BITS_OF_ONE = 0x3F800000, BITS_A_UNIT = 1512775 /* 2^23 / log(2) / QS_RATIO_UNIT */ };

static void chances(const int8_t *restrict priors, const int8_t *restrict ratios,
                    const int8_t *restrict assumed, size_t count, float *restrict result) {
    for (size_t i = 0; i < count; i++) {
        int32_t bits = BITS_OF_ONE + (priors[i] + ratios[i] - assumed[i]) * BITS_A_UNIT;
        float odds_against = 0;
        memcpy(&odds_against, &bits, sizeof bits);
        result[i] = 1 / (1 + odds_against);
    }
}

/* Several causes at once cancel, so no chance passes one half. */
QS_ALWAYS_INLINE int8_t ratio_of(float chance) {
    float towards = chance < 0.5F ? chance : 0.5F, against = 1 - towards;
    int32_t bits[2] = {0};
    memcpy(&bits[0], &against, sizeof against);
    memcpy(&bits[1], &towards, sizeof towards);
    int32_t ratio = (int32_t)((float)(bits[0] - bits[1]) * (1.0F / BITS_A_UNIT) + 0.5F);
    return (int8_t)(ratio < QS_MOST_RATIO ? ratio : QS_MOST_RATIO);
}

/* Writes `count` lanes of one fault, which is at most QS_COMMON_VECTOR. */
QS_ALWAYS_INLINE void inform_lanes(const qs_partners *partners, uint32_t fault,
                                   const float *restrict chances, size_t lanes, size_t count,
                                   int8_t *restrict priors) {
    float sums[QS_COMMON_VECTOR];
    for (size_t i = 0; i < count; i++)
        sums[i] = partners->alone[fault];
    QS_EACH_IN_ROW (entry, &partners->of, fault) {
        const float *partner = chances + partners->of.column[entry] * lanes,
                    share = partners->share[entry];
        for (size_t i = 0; i < count; i++)
            sums[i] += share * partner[i];
    }
    for (size_t i = 0; i < count; i++)
        priors[i] = ratio_of(sums[i]);
}

/* A short last vector runs into the next fault's lanes, which are written afterwards. */
static void inform(const qs_partners *partners, const float *all, size_t lanes, int8_t *priors) {
    for (uint32_t fault = 0; fault < partners->of.rows; fault++, priors += lanes) {
        size_t at = 0;
        for (; at + QS_COMMON_VECTOR <= lanes; at += QS_COMMON_VECTOR)
            inform_lanes(partners, fault, all + at, lanes, QS_COMMON_VECTOR, priors + at);
        for (; at < lanes; at += QS_CHANCE_LANES)
            inform_lanes(partners, fault, all + at, lanes, QS_CHANCE_LANES, priors + at);
    }
}

const qs_partner_kernels QS_KERNELS_HERE(qs_partner_kernels) = {chances, inform};
