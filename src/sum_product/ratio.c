#include "sum_product/ratio.h"

#include "base/logarithm.h"

#include <math.h>

static int8_t ratio_of_odds(double against, double towards) {
    const double far = 1e9; /* beyond QS_MOST_RATIO, and well within what qs_log takes */
    double ratio = QS_RATIO_UNIT * qs_log(fmin(fmax(against / towards, 1 / far), far));
    return (int8_t)fmin(fmax(floor(ratio + 0.5), -QS_MOST_RATIO), QS_MOST_RATIO);
}

int8_t qs_ratio_of(double chance) {
    if (chance <= 0 || chance >= 1)
        return chance <= 0 ? QS_NEVER : QS_ALWAYS;
    return ratio_of_odds(1 - chance, chance);
}

/* X, Y and Z each have half of the chance. */
int8_t qs_ratio_without_other_type(double chance) {
    if (chance <= 0 || chance >= 1)
        return qs_ratio_of(chance);
    return ratio_of_odds(1 - 1.5 * chance, 0.5 * chance);
}
