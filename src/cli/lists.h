/* Flags that take several values, with commas between them. */
#ifndef QS_CLI_LISTS_H
#define QS_CLI_LISTS_H

#include "cli/command.h"

typedef struct qs_value_list {
    size_t count, capacity;
    const char **items;
} qs_value_list;

/* Splits the value of the flag that is named as `item` is, and validates each part as `item`.
 * Numbers may also come as FIRST:LAST:STEP. The list lasts as long as the call. */
qseam_status qs_values_of(const qs_call *call, const qs_flag *item, qs_value_list *list,
                          qseam_error *error);

#endif
