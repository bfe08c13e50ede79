/* Failure rates, with their 95% intervals. */
#ifndef QS_STUDY_RATES_H
#define QS_STUDY_RATES_H

#include "formats/stats_file.h"

#include <jansson.h>

typedef struct qs_rate {
    double estimate, low, high;
} qs_rate;

/* Of the shots that were kept. The interval is Wilson's, which stays honest with few errors or
 * none. */
qs_rate qs_block_rate(qs_stats stats);

/* The failure rate that each of `count` independent logical qubits, or cycles, would need for the
 * block to fail at its rate. */
qs_rate qs_rate_of_each(qs_rate block, uint64_t count);

/* NULL without memory. */
json_t *qs_rate_to_json(qs_rate rate);

#endif
