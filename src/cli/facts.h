/* Facts that a command reports, kept as a JSON object. */
#ifndef QS_CLI_FACTS_H
#define QS_CLI_FACTS_H

#include "api/handles.h"
#include "job/report.h"

#include <jansson.h>

/* Prints the facts as JSON, or else as a table, and releases them. NULL means out of memory. */
qseam_status qs_print_facts(json_t *facts, bool as_json, qseam_error *error);

/* Prints a code's facts and then `more`, which may be NULL. Warns if the code's distance may not
 * grow with L. */
qseam_status qs_print_code(const qseam_code *code, json_t *more, bool as_json, qseam_error *error);

#endif
