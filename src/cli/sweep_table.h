/* The table that a study prints, with a line for each point. A line starts with the point and ends
 * with its rates, and the study puts columns of its own between. */
#ifndef QS_CLI_SWEEP_TABLE_H
#define QS_CLI_SWEEP_TABLE_H

#include "study/rates.h"
#include "study/sweep.h"

void qs_print_point_header(const qs_sweep *sweep);
void qs_print_point(const qs_sweep *sweep, const qs_point *point);

/* These end the line. */
void qs_print_rates_header(const qs_sweep *sweep);
void qs_print_rates(const qs_sweep *sweep, const qs_point *point, qs_rate block);

#endif
