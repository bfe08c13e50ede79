/* Keeping an output from destroying a qseam file of another kind, as a slip in -o would. */
#ifndef QS_STORE_REPLACING_H
#define QS_STORE_REPLACING_H

#include "options/command.h"

/* The CSV files of `simulate` and `estimate`, which have no `format` attribute to go by. */
#define QS_STATISTICS_FORMAT "qseam-statistics"
#define QS_ESTIMATES_FORMAT "qseam-rates"

/* Local. Unless forced, fails if `path` is a qseam file of a format other than the output's, which
 * is NULL for an output that is no qseam file. Shots that another program saved count as shots. */
qseam_status qs_may_replace(const char *path, const char *format, bool force, qseam_error *error);

/* Local. Fails if the output is one of the call's inputs. */
qseam_status qs_spare_inputs(const qs_call *call, const char *output, qseam_error *error);

#endif
