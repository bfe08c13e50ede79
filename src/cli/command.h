/* The program's commands. */
#ifndef QS_CLI_COMMAND_H
#define QS_CLI_COMMAND_H

#include "options/command.h"

/* In the order that help lists them, then NULL. */
extern const qs_command *const qs_commands[];

#endif
