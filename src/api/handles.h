/* What lies behind the public handles. */
#ifndef QS_API_HANDLES_H
#define QS_API_HANDLES_H

#include "base/team.h"
#include "code/code.h"
#include "qseam/qseam.h"

struct qseam_code {
    qs_arena arena;
    qs_code code;
    const char *origin; /* the SPEC or the files that the scaffold came from */
};

struct qseam_team {
    qs_arena arena;
    qs_team *ranks;
};

#endif
