#include "outer/outer.h"

#include "outer/bposd.h"

const char *const qs_outer_names[] = {"bposd", NULL};

qseam_status qs_outer_init(qs_arena *arena, qs_outer_kind kind, const qs_outer_setup *setup,
                           qs_outer *outer, qseam_error *error) {
    (void)kind;
    qs_serial_outer serial;
    QS_TRY(qs_bposd_init(arena, setup->sector->arms, &serial, error));
    return qs_dealer_init(arena, serial, setup, outer, error);
}
