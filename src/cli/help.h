/* The text of --help. */
#ifndef QS_CLI_HELP_H
#define QS_CLI_HELP_H

#include "cli/command.h"

void qs_print_overview(void);
void qs_print_help(const qs_command *command);

#endif
