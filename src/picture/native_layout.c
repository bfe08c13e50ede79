#include "picture/native_layout.h"

#include "code/layer_code/planes.h"

qseam_status qs_native_layout_init(qs_arena *arena, const qs_code *code, const qs_split *split,
                                   qs_native_layout *layout, qseam_error *error) {
    *layout = (qs_native_layout){.split = split, .locality.longest_distance = code->qubits > 1};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        QS_TRY(qs_incidence_init(arena, code, pauli, &layout->incidences[pauli], error));
    /* A point is empty unless it lies in some plane. These products may wrap around, but their
     * difference does not. */
    uint64_t all = 1, empty = 1;
    for (qs_role axis = 0; axis < QS_ROLES; axis++) {
        uint32_t last = 2 * qs_last_block(code, axis),
                 planes = qs_scaffold_count(&code->scaffold, axis);
        layout->last[qs_coordinate_of(axis)] = last;
        layout->side = (uint32_t)qs_max(layout->side, last);
        layout->locality.most_at_a_point += planes > 0;
        all *= last + 1;
        empty *= last + 1 - planes;
    }
    layout->locality.occupied_points = all - empty;
    return QSEAM_OK;
}

static qs_spot spot_of(const void *context, qs_role role, qs_index number) {
    const qs_incidence *incidence = ((const qs_native_layout *)context)->incidences;
    qs_location found = incidence->code->geometry->locate(incidence, role, number);
    return (qs_spot){.at = {(int32_t)found.at[0], (int32_t)found.at[1], (int32_t)found.at[2]}};
}

static uint32_t owner_of(const void *context, qs_role role, qs_index number) {
    const qs_native_layout *layout = context;
    qs_pauli pauli = role == QS_X_CHECKS ? QS_Z_ERRORS : QS_X_ERRORS;
    return qs_find_owner(layout->split, &layout->incidences[pauli], role, number).owner;
}

qs_placed_points qs_native_points(const qs_native_layout *layout) {
    return (qs_placed_points){.code = layout->incidences[0].code,
                              .context = layout,
                              .spot = spot_of,
                              .owner = layout->split ? owner_of : NULL};
}
