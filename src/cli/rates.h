/* Failure rates with their confidence intervals, as `simulate` prints them. */
#ifndef QS_CLI_RATES_H
#define QS_CLI_RATES_H

#include "job/simulate_job.h"

#include <jansson.h>

/* `name_width` is that of the longest scaffold's name. */
void qs_print_rates_header(int name_width);
void qs_print_rates(const qs_experiment *experiment, qs_stats total, int name_width);

/* NULL for lack of memory. */
json_t *qs_rates_to_json(const qs_experiment *experiment, const qs_findings *findings);

#endif
