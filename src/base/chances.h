#ifndef QS_BASE_CHANCES_H
#define QS_BASE_CHANCES_H

/* The chance that just one of two independent events happens. */
static inline double qs_odd_chance(double a, double b) {
    return a * (1 - b) + b * (1 - a);
}

#endif
