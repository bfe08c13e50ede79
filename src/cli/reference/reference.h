/* What `qseam --reference FORMAT` prints: all the command tables, for readers and for shells. */
#ifndef QS_CLI_REFERENCE_REFERENCE_H
#define QS_CLI_REFERENCE_REFERENCE_H

#include "cli/phrase.h"

/* The format is "markdown", "man" or "bash". */
qseam_status qs_print_reference(const char *format, qseam_error *error);

void qs_print_markdown(void);
void qs_print_man_page(void);
void qs_print_completion(void);

#define QS_EACH_COMMAND(command)                                                                   \
    for (const qs_command *const *listed = qs_commands, *(command); ((command) = *listed); listed++)

/* What holds for all commands, as paragraphs. */
extern const char qs_reference_introduction[];

/* Pairs of a variable's name and its meaning, then NULL. */
extern const char *const qs_environment_help[];

#endif
