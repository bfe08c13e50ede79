/* The operations of the layer codes of Williamson and Baspin (arXiv:2309.16503). */
#include "code/distance/guess.h"
#include "code/layer_code/bands.h"
#include "code/layer_code/neighbours.h"

#include <inttypes.h>
#include <math.h>

/* The points along an axis are counted in 31 bits. The qubits leave room for the faults of a few
 * layers in an index. */
#define MOST_BLOCKS 0x1p30
#define MOST_QUBITS 0x1p60

static qseam_status validate(int64_t spacing, qseam_error *error) {
    if (spacing < 1 || spacing > INT32_MAX)
        return QS_BAD_INPUT(error, "the spacing is %" PRId64 "; it must be from 1 to %d", spacing,
                            INT32_MAX);
    return QSEAM_OK;
}

/* Glue adds a link in each block that it runs through. It makes a line in two planes, and a block
 * on a line has two qubits of its own and borders on a third. */
static void estimate(qs_code *code, const double blocks[QS_ROLES]) {
    double edges = qs_sparse_entries(&code->scaffold.hx) * blocks[QS_Z_CHECKS] +
                   qs_sparse_entries(&code->scaffold.hz) * blocks[QS_X_CHECKS];
    double lines = 2 * (edges + code->square_count * blocks[QS_QUBITS]);
    for (qs_role kind = 0; kind < QS_ROLES; kind++)
        lines += 2.0 * qs_scaffold_count(&code->scaffold, kind) *
                 (blocks[qs_plane_axis(kind, QS_ROWS)] + blocks[qs_plane_axis(kind, QS_COLUMNS)]);
    code->links = 2 * code->qubits + (qs_index)edges;
    for (const qs_square *s = code->squares; s < code->squares + code->square_count; s++)
        code->links += (qs_index)(s->q2 - s->q1) * code->spacing;
    code->border_share = -expm1(-3 * lines / (double)code->qubits); /* since lines overlap */
    code->stretch = (uint32_t)fmax(blocks[QS_X_CHECKS], blocks[QS_Z_CHECKS]);
}

static qseam_status count_points(qs_code *code, qseam_error *error) {
    double blocks[QS_ROLES], planes[QS_ROLES], longest = 0, roughly = 0;
    for (qs_role axis = 0; axis < QS_ROLES; axis++) {
        planes[axis] = qs_scaffold_count(&code->scaffold, axis);
        blocks[axis] = fmax(0, planes[axis] - 1) * code->spacing + 1;
        longest = fmax(longest, blocks[axis]);
    }
    for (qs_role kind = 0; kind < QS_ROLES; kind++)
        roughly += 2 * planes[kind] * blocks[qs_plane_axis(kind, QS_ROWS)] *
                   blocks[qs_plane_axis(kind, QS_COLUMNS)];
    if (longest > MOST_BLOCKS || roughly > MOST_QUBITS)
        return QS_BAD_INPUT(error,
                            "at spacing %u the layer code would have about %.3g qubits, and %.3g "
                            "along its longest side; the limits are 2^60 = %.3g and 2^30 = %.3g",
                            code->spacing, roughly, longest, MOST_QUBITS, MOST_BLOCKS);
    code->qubits = qs_count_plane_points(code, QS_QUBITS);
    code->x_checks = qs_count_plane_points(code, QS_X_CHECKS);
    code->z_checks = qs_count_plane_points(code, QS_Z_CHECKS);
    estimate(code, blocks);
    return QSEAM_OK;
}

/* The kind of plane in which a logical, lifted, runs from one of its qubits' planes to the next. */
static qs_role bridging_kind(qs_pauli pauli) {
    return qs_role_for(!pauli);
}

/* A Z logical lifts to the qubits at 0 on the axis of Z checks: those of its own qubits' planes,
 * and in the plane of each X check, those that have an odd number of its qubits of that check
 * before them. X logicals lift likewise. So the rows of `logicals_of` are one for each scaffold
 * qubit, and then one for each entry of those checks, with the sum of the check's qubits up to that
 * entry. */
static qseam_status list_logicals(qs_arena *arena, qs_incidence *incidence, qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sparse *checks = qs_checks_for(incidence->code, !incidence->pauli);
    const qs_sparse of_qubit = incidence->logicals_of;
    qs_entries sums = {.arena = &scratch};
    for (uint32_t qubit = 0; qubit < of_qubit.rows; qubit++)
        QS_EACH_IN_ROW (entry, &of_qubit, qubit)
            qs_entries_add(&sums, qubit, of_qubit.column[entry]);
    for (uint32_t check = 0; check < checks->rows; check++)
        QS_EACH_IN_ROW (last, checks, check)
            for (uint32_t term = checks->start[check]; term <= last; term++)
                QS_EACH_IN_ROW (entry, &of_qubit, checks->column[term])
                    qs_entries_add(&sums, of_qubit.rows + last, of_qubit.column[entry]);
    return qs_sparse_from_entries(arena, &sums, of_qubit.rows + qs_sparse_entries(checks),
                                  of_qubit.columns, &incidence->logicals_of, error);
}

static uint32_t logical_row(const qs_incidence *incidence, qs_index qubit) {
    const qs_planes *planes = qs_planes_of(incidence);
    if (qubit >= incidence->first_grid_qubit)
        return QS_NONE;
    qs_plane_point point =
        qs_point_at_spot(planes, QS_QUBITS, qs_find_in_tile(planes, QS_QUBITS, qubit));
    if (point.at[qs_role_for(incidence->pauli)] != 0)
        return QS_NONE;
    if (point.plane.kind != bridging_kind(incidence->pauli))
        return point.plane.kind == QS_QUBITS ? point.plane.of : QS_NONE;
    const qs_sparse *checks = qs_checks_for(incidence->code, !incidence->pauli);
    uint32_t passed = qs_divide(point.at[QS_QUBITS], planes->by_gap), row = QS_NONE;
    QS_EACH_IN_ROW (entry, checks, point.plane.of)
        row = checks->column[entry] <= passed ? checks->columns + entry : row;
    return row;
}

static qseam_status prepare(qs_arena *arena, qs_incidence *incidence, qseam_error *error) {
    QS_TRY(qs_prepare_neighbours(arena, incidence, error));
    const qs_planes *planes = qs_planes_of(incidence);
    incidence->grids = planes->tile_count - planes->first_grid;
    incidence->first_grid_qubit = planes->numbers[QS_QUBITS].start[planes->first_grid];
    incidence->first_grid_check =
        planes->numbers[qs_role_for(incidence->pauli)].start[planes->first_grid];
    return list_logicals(arena, incidence, error);
}

static qs_grid grid(const qs_incidence *incidence, uint32_t number) {
    return qs_grid_of_tile(incidence, qs_planes_of(incidence)->first_grid + number);
}

/* The halves follow the two directions of each plane. They are turned so that a check which is
 * glued to two other planes has three qubits in each. */
static qs_location locate(const qs_incidence *incidence, qs_role role, qs_index number) {
    qs_tile_spot spot = qs_find_in_tile(qs_planes_of(incidence), role, number);
    qs_plane_point point = qs_point_at_spot(qs_planes_of(incidence), role, spot);
    return (qs_location){.at = {point.at[QS_X_CHECKS], point.at[QS_QUBITS], point.at[QS_Z_CHECKS]},
                         .plane = qs_plane_number(incidence->code, point.plane),
                         .is_late = spot.is_below != (point.plane.kind == QS_X_CHECKS)};
}

/* Adds the points [first, end) of a plane along an axis, in steps of two, at 0 on its other axis.
 */
static qs_index add_string(const qs_planes *planes, qs_plane plane, qs_role axis, uint32_t first,
                           uint32_t end, qs_index *qubits, qs_index count) {
    qs_plane_point point = {.plane = plane};
    point.at[plane.kind] = 2 * planes->code->spacing * plane.of;
    for (point.at[axis] = first; qubits && point.at[axis] < end; point.at[axis] += 2)
        qubits[count + (point.at[axis] - first) / 2] =
            qs_number_of_point(planes, QS_QUBITS, &point, 0);
    return count + (end - first + 1) / 2;
}

/* As `list_logicals` lifts a logical of the error's own type. */
static qs_index lift(const qs_incidence *incidence, const bool *on_scaffold, qs_index *qubits) {
    const qs_code *code = incidence->code;
    const qs_sparse *checks = qs_checks_for(code, incidence->pauli);
    qs_role kind = qs_role_for(incidence->pauli);
    uint32_t gap = 2 * code->spacing;
    qs_index count = 0;
    for (uint32_t qubit = 0; qubit < checks->columns; qubit++)
        if (on_scaffold[qubit])
            count = add_string(qs_planes_of(incidence), (qs_plane){.kind = QS_QUBITS, .of = qubit},
                               kind, 0, 2 * qs_last_block(code, kind) + 1, qubits, count);
    for (uint32_t check = 0, open = QS_NONE; check < checks->rows; check++) {
        QS_EACH_IN_ROW (entry, checks, check) {
            uint32_t qubit = checks->column[entry];
            if (!on_scaffold[qubit])
                continue;
            if (open != QS_NONE)
                count = add_string(qs_planes_of(incidence), (qs_plane){.kind = kind, .of = check},
                                   QS_QUBITS, open * gap + 1, qubit * gap, qubits, count);
            open = open == QS_NONE ? qubit : QS_NONE;
        }
    }
    return count;
}

/* A logical can be lifted at any even place on its axis, and an error that flips it meets each of
 * those lifts. There its qubits stand for a logical error of the scaffold: one in a qubit's plane
 * for that qubit, and one in a check's plane for at most half of the check's qubits. */
static qseam_status guess_distance(const qs_incidence *incidence, double *distance,
                                   qseam_error *error) {
    const qs_code *code = incidence->code;
    uint64_t half = qs_max(1, qs_sparse_max_weight(qs_checks_for(code, !incidence->pauli)) / 2);
    QS_TRY(qs_guess_scaffold_distance(code, incidence->pauli, distance, error));
    *distance =
        ceil(*distance / (double)half) * (qs_last_block(code, qs_role_for(incidence->pauli)) + 1);
    return QSEAM_OK;
}

const qs_geometry qs_layer_geometry = {.noun = "layer code",
                                       .size_name = "spacing",
                                       .size_flag = "--spacing",
                                       .validate = validate,
                                       .count = count_points,
                                       .lift = lift,
                                       .prepare = prepare,
                                       .checks_of = qs_layer_checks_of,
                                       .qubits_of = qs_layer_qubits_of,
                                       .logical_row = logical_row,
                                       .grid = grid,
                                       .locate = locate,
                                       .guess_distance = guess_distance,
                                       .choose_bands = qs_layer_choose_bands,
                                       .count_pieces = qs_layer_count_pieces,
                                       .find_piece = qs_layer_find_piece,
                                       .deal_in_slabs = qs_layer_deal_in_slabs,
                                       .weigh_pieces = qs_layer_weigh_pieces};
