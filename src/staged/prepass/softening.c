#include "base/logarithm.h"
#include "staged/prepass/nodes.h"

#include <math.h>

/* Beyond these rates the decisions no longer change. */
static const double least_p = 1e-3, most_p = 0.45;

/* A little over log 2, the exact loss at a = b, as the line must also stand for the curve's tail.
 */
static const double softening = 0.75;

int8_t qs_softening_for(double p) {
    p = fmin(fmax(p, least_p), most_p);
    return (int8_t)(softening * QS_PRIOR / qs_log((1 - p) / p) + 0.5);
}
