#include "base/choice.h"

#include <stdio.h>
#include <string.h>

qseam_status qs_choose(const char *what, const char *const *names, const char *name,
                       unsigned *position, qseam_error *error) {
    for (*position = 0; names[*position]; ++*position)
        if (!name || strcmp(name, names[*position]) == 0)
            return QSEAM_OK;
    char expected[256] = "";
    for (unsigned i = 0; names[i]; i++) {
        size_t used = strlen(expected);
        const char *joint = i == 0 ? "" : names[i + 1] ? ", " : " or ";
        snprintf(expected + used, sizeof expected - used, "%s%s", joint, names[i]);
    }
    return QS_BAD_INPUT(error, "unknown %s '%s'; expected %s", what, name, expected);
}
