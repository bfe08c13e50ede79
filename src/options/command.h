/* A command is a table of flags and a function. The table drives parsing, --help, the reference
 * page, the man page and completion. */
#ifndef QS_OPTIONS_COMMAND_H
#define QS_OPTIONS_COMMAND_H

#include "base/team.h"
#include "options/flag.h"
#include "qseam/qseam.h"

enum { QS_FLAG_LISTS = 8, QS_MAX_FLAGS = 64 };

/* Among a command's lists, this stands for the flags in the table of options. */
extern const qs_flag qs_method_flags[];

/* One use of a command. */
typedef struct qs_call {
    const struct qs_command *command;
    qs_arena *arena;  /* freed when the command ends */
    qseam_team *team; /* for the public functions; NULL when alone */
    qs_team *ranks;   /* the same team, and never NULL */

    size_t flag_count;
    const qs_flag *flags[QS_MAX_FLAGS];
    const char *given[QS_MAX_FLAGS];
} qs_call;

typedef struct qs_command {
    const char *name, *summary;
    const char *details;                      /* paragraphs, wrapped at 80 columns */
    const char *appendix;                     /* a table or list to show as it is; may be NULL */
    const char *progress_unit;                /* what its job counts, if not shots */
    const char *examples;                     /* a command a line */
    const qs_flag *flag_lists[QS_FLAG_LISTS]; /* each ends with a flag that has no name */

    /* A collective command runs on every rank, prints on rank 0 alone, and fails on all of them
     * or on none. Any other runs on rank 0, with a team of one. */
    bool collective;
    qseam_status (*run)(const qs_call *call, qseam_error *error);
} qs_command;

/* A call with the command's flags, none of them given. If two of its lists have a flag of the same
 * name, the first counts. A command with an output also gets --force. */
qs_call qs_call_of(const qs_command *command);

/* Reads the words after the command's name, which end with NULL, and validates every value. */
qseam_status qs_call_parse(qs_call *call, const char *const *words, qseam_error *error);

/* These take the name of one of the command's flags. One that was not given reads as its
 * fallback, or else as NULL or zero. */
bool qs_given(const qs_call *call, const char *name);
const char *qs_text(const qs_call *call, const char *name);
uint64_t qs_whole(const qs_call *call, const char *name);
double qs_real(const qs_call *call, const char *name);
unsigned qs_choice(const qs_call *call, const char *name);

typedef struct qs_value_list {
    size_t count, capacity;
    const char **items;
} qs_value_list;

/* Splits at its commas the value of the flag that is named as `item` is, and validates each part as
 * `item`. Numbers may also come as FIRST:LAST:STEP. The list lasts as long as the call. */
qseam_status qs_values_of(const qs_call *call, const qs_flag *item, qs_value_list *list,
                          qseam_error *error);

double qs_number_at(const qs_value_list *list, size_t i);

#endif
