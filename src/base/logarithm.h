/* Logarithms and powers from IEEE arithmetic alone. The C library's may differ in the last bit
 * between processors, which would make samples depend on the machine. */
#ifndef QS_BASE_LOGARITHM_H
#define QS_BASE_LOGARITHM_H

#include <math.h>
#include <stdint.h>
#include <string.h>

/* log((1 + s) / (1 - s)), to 13 digits for |s| < 0.18. */
static inline double qs_log_series(double s) {
    double z = s * s, z2 = z * z;
    double low = (2.0 + z * (2.0 / 3)) + z2 * (2.0 / 5 + z * (2.0 / 7));
    double high = (2.0 / 9 + z * (2.0 / 11)) + z2 * (2.0 / 13 + z * (2.0 / 15));
    return s * (low + z2 * z2 * high);
}

/* For a positive, normal x. */
static inline double qs_log(double x) {
    const int64_t half_root_two = 0x3FE6A09E667F3BCD, mantissa = (INT64_C(1) << 52) - 1;
    int64_t bits;
    memcpy(&bits, &x, sizeof bits);
    int64_t exponent = (bits - half_root_two) >> 52;
    bits = ((bits - half_root_two) & mantissa) + half_root_two;
    memcpy(&x, &bits, sizeof x);
    return (double)exponent * 0.6931471805599453 + qs_log_series((x - 1) / (x + 1));
}

/* log(1 - p), for p in [0, 1). */
static inline double qs_log_one_minus(double p) {
    return p < 0.25 ? qs_log_series(-p / (2 - p)) : qs_log(1 - p);
}

/* To 13 digits. */
static inline double qs_exp(double x) {
    const double log_two = 0.6931471805599453, bounded = fmin(fmax(x, -1000), 1000);
    double twos = floor(bounded / log_two + 0.5), rest = bounded - twos * log_two, sum = 1;
    for (int term = 12; term > 0; term--)
        sum = 1 + sum * rest / term;
    return ldexp(sum, (int)twos);
}

#endif
