#include "study/rates.h"

#include <math.h>

qs_rate qs_block_rate(qs_stats stats) {
    const double z = 1.959963984540054;
    uint64_t kept = stats.shots - stats.discards;
    if (kept == 0)
        return (qs_rate){0, 0, 1};
    double shots = (double)kept, errors = (double)stats.errors;
    double centre = errors + z * z / 2, scale = shots + z * z;
    double margin = z * sqrt(errors * (shots - errors) / shots + z * z / 4);
    return (qs_rate){errors / shots, stats.errors ? (centre - margin) / scale : 0,
                     stats.errors < kept ? (centre + margin) / scale : 1};
}

static double each_of(double block, uint64_t count) {
    return count > 1 && block > 0 ? -expm1(log1p(-block) / (double)count) : block;
}

qs_rate qs_rate_of_each(qs_rate block, uint64_t count) {
    return (qs_rate){.estimate = each_of(block.estimate, count),
                     .low = each_of(block.low, count),
                     .high = each_of(block.high, count)};
}

json_t *qs_rate_to_json(qs_rate rate) {
    return json_pack("{sf sf sf}", "estimate", rate.estimate, "low", rate.low, "high", rate.high);
}
