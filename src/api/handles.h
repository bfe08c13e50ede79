/* What lies behind the public handles. Each lives in the arena that it holds. */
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

/* Makes a handle that owns the arena, which holds the code and is left empty. */
qseam_status qs_code_hand_over(qs_arena *arena, const qs_code *code, const char *origin,
                               qseam_code **handle, qseam_error *error);

struct qseam_team {
    qs_arena arena;
    qs_team *ranks;
};

#endif
