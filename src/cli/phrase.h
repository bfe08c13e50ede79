/* How commands and flags are spelt, in --help and in the reference. */
#ifndef QS_CLI_PHRASE_H
#define QS_CLI_PHRASE_H

#include "cli/command.h"

/* A line of plain text. One that does not fit is cut. */
typedef struct qs_phrase {
    char text[1024];
} qs_phrase;

/* "qseam info FILE [FLAGS]" */
qs_phrase qs_usage_phrase(const qs_command *command);

/* "-o, --output FILE" */
qs_phrase qs_flag_phrase(const qs_flag *flag);

#endif
