/* Decoding one shot of a file and drawing one of its patches, or of a layer code's planes. */
#ifndef QS_JOB_DRAW_JOB_H
#define QS_JOB_DRAW_JOB_H

#include "base/warnings.h"
#include "code/sector.h"

typedef struct qs_drawn_patch {
    const char *shots_path;
    uint64_t shot;
    qs_pauli pauli; /* or QS_PAULIS for the first type that the file has */
    uint32_t patch;
    const char *plane; /* a name such as "q5", or NULL for the plane of the patch's check */
} qs_drawn_patch;

/* Local. The path may be "-". Doubts about the shots file are added to `warnings`. */
qseam_status qs_draw_job(const qs_code *code, qs_drawn_patch subject, const char *path,
                         qs_warnings *warnings, qseam_error *error);

#endif
