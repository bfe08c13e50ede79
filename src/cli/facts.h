/* Facts that a command reports, kept as a JSON object. */
#ifndef QS_CLI_FACTS_H
#define QS_CLI_FACTS_H

#include "api/handles.h"

#include <jansson.h>

/* A string of any bytes, such as a file's name. Those that are not UTF-8 turn into '?'. */
json_t *qs_json_text(const char *text);

/* Prints the facts as JSON, or else as a table, and releases them. NULL means out of memory. */
qseam_status qs_print_facts(json_t *facts, bool as_json, qseam_error *error);

/* Prints a code's facts and then `more`, which may be NULL. Warns if the code's distance may not
 * grow with L. */
qseam_status qs_print_code(const qseam_code *code, json_t *more, bool as_json, qseam_error *error);

#endif
