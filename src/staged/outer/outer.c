#include "staged/outer/outer.h"

#include "staged/outer/bposd.h"
#include "staged/outer/flip/flip.h"
#include "staged/outer/global.h"
#include "staged/outer/tanner/mismatch.h"

const char *const qs_outer_names[] = {"bposd", "flip", "tanner", "global", NULL};

qseam_status qs_outer_init(qs_arena *arena, qs_outer_kind kind, const qs_outer_setup *setup,
                           qs_outer *outer, qseam_error *error) {
    if (kind == QS_OUTER_FLIP)
        return qs_flip_init(arena, setup, outer, error);
    if (kind == QS_OUTER_GLOBAL)
        return qs_outer_global_init(arena, setup, outer, error);
    qs_serial_outer serial;
    QS_TRY(kind == QS_OUTER_TANNER ? qs_mismatch_init(arena, setup->sector, &serial, error)
                                   : qs_bposd_init(arena, setup->sector->arms, &serial, error));
    return qs_outer_from_serial(arena, serial, setup, outer, error);
}
