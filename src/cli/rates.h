/* Failure rates with their confidence intervals, as `simulate` prints them. */
#ifndef QS_CLI_RATES_H
#define QS_CLI_RATES_H

#include "job/simulate_job.h"

#include <jansson.h>

/* The table has columns for cycles and discards only in a sweep that has those. */
typedef struct qs_rate_columns {
    int name_width;
    bool cycles, discards;
} qs_rate_columns;

/* `name_width` is that of the longest scaffold's name. */
void qs_print_rates_header(qs_rate_columns columns);
void qs_print_rates(const qs_experiment *experiment, qs_stats total, qs_rate_columns columns);

/* NULL for lack of memory. */
json_t *qs_rates_to_json(const qs_experiment *experiment, const qs_findings *findings);

#endif
