#include "picture/planes.h"

qseam_status qs_place_in_planes(qs_arena *arena, const qs_sector *sector, qs_layout_3d *layout,
                                qseam_error *error) {
    static const unsigned axis_of[QS_ROLES] = {
        [QS_X_CHECKS] = 0, [QS_QUBITS] = 1, [QS_Z_CHECKS] = 2};
    QS_TRY(qs_layout_init(arena, sector, QS_IN_PLANES, layout, error));
    for (qs_role role = 0; role < QS_ROLES; role++) {
        for (uint32_t vertex = layout->first[role]; vertex < layout->first[role + 1]; vertex++) {
            uint32_t label = sector->code->L + vertex - layout->first[role];
            layout->vertices[vertex].at[axis_of[role]] = (int32_t)label;
            layout->side = (uint32_t)qs_max(layout->side, label);
        }
    }
    return QSEAM_OK;
}
