/* A ratio is log(chance that a fault did not happen / chance that it did), as a signed byte in
 * eighths. Bytes put 32 or 64 ratios in a vector, need no division, cannot become NaN, and come out
 * the same on every instruction set. */
#ifndef QS_SUM_PRODUCT_RATIO_H
#define QS_SUM_PRODUCT_RATIO_H

#include <stdbool.h>
#include <stdint.h>

enum {
    QS_RATIO_UNIT = 8,   /* the ratio whose odds are e to 1 */
    QS_MOST_RATIO = 126, /* odds of 7 million to 1; greater ones are cut down to it */
    QS_NEVER = 127,      /* the ratio of a chance of exactly 0 */
    QS_ALWAYS = -127     /* and of exactly 1 */
};

static inline bool qs_ratio_is_certain(int8_t ratio) {
    return ratio == QS_NEVER || ratio == QS_ALWAYS;
}

/* For a chance in [0, 1]. */
int8_t qs_ratio_of(double chance);

/* Under depolarizing noise, the ratio of one type of error on a qubit that has no error of the
 * other type. `chance` is that of the one type, Y included. */
int8_t qs_ratio_without_other_type(double chance);

#endif
