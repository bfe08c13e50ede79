#include "base/logarithm.h"
#include "staged/prepass/nodes.h"

#include <math.h>

/* Beyond these rates the decisions no longer change. */
static const double least_p = 1e-3, most_p = 0.45;

/* The c of nodes.h. For two large messages of equal size, the exact rule gives log 2 less than
 * their mean. This is a little more, so that the straight line also fits where the sizes differ. */
static const double softening = 0.75;

int8_t qs_softening_for(double p) {
    p = fmin(fmax(p, least_p), most_p);
    return (int8_t)(softening * QS_PRIOR / qs_log((1 - p) / p) + 0.5);
}
