#include "model/code_model.h"

#include "code/flat.h"
#include "model/builder.h"

typedef struct building {
    qs_builder builder;
    qs_arena *arena;
    const qs_sector *sector;
    const qs_split *split;
    const qs_slice *qubits, *checks;
    qs_index *checks_of_qubit; /* work space */
    qs_end *ends;              /* likewise */
} building;

qs_index qs_fault_of_qubit(const qs_sector *sector, qs_index qubit) {
    if (qubit < sector->first_square_qubit)
        return qubit;
    qs_index m = sector->m, within = (qubit - sector->first_square_qubit) % (2 * m * m);
    qs_index plane = within / (m * m), line = within / m % m;
    return qubit - within + (2 * line + plane) * m + within % m;
}

/* The first of a line's m qubits in one of its square's two blocks. */
static qs_index line_qubits(const qs_sector *sector, uint32_t square, uint32_t line,
                            unsigned plane) {
    qs_index m = sector->m;
    return sector->first_square_qubit + ((2 * (qs_index)square + plane) * m + line) * m;
}

static void own_qubits(const building *b, qs_index first, qs_index count) {
    qs_model *model = b->builder.model;
    qs_runs_add(b->arena, &model->fault_bits, qs_slice_position(b->qubits, first),
                model->fault_numbers.count, count);
    qs_numbering_append(b->arena, &model->fault_numbers, qs_fault_of_qubit(b->sector, first),
                        count);
}

static void own_checks(const building *b, qs_index first, qs_index count) {
    qs_model *model = b->builder.model;
    qs_runs_add(b->arena, &model->detector_bits, qs_slice_position(b->checks, first),
                model->detector_numbers.count, count);
    qs_numbering_append(b->arena, &model->detector_numbers, first, count);
}

static bool owns_line(const building *b, uint32_t square, uint32_t line) {
    return line < b->sector->m &&
           qs_line_owner(b->split, b->sector->m, square, line) == b->builder.part;
}

static void number_outside_squares(const building *b) {
    const qs_sector *sector = b->sector;
    for (qs_index qubit = 0, count = 0; qubit < sector->first_square_qubit; qubit += count) {
        count = qubit < sector->regions ? 1 : sector->m;
        if (qs_qubit_owner(b->split, sector->code, qubit) == b->builder.part)
            own_qubits(b, qubit, count);
    }
    for (qs_index check = 0, count = 0; check < sector->first_square_check; check += count) {
        count = check < sector->first_arm_check ? 1 : sector->m;
        if (qs_check_owner(b->split, sector, check) == b->builder.part)
            own_checks(b, check, count);
    }
}

static void number_lines(const building *b) {
    const qs_sector *sector = b->sector;
    qs_model *model = b->builder.model;
    size_t capacity = 0;
    for (uint32_t square = 0; square < sector->code->square_count; square++) {
        for (uint32_t line = 0; line < sector->m; line++) {
            if (!owns_line(b, square, line) ||
                !QS_RESERVE(b->arena, model->lines, capacity, model->line_count + (size_t)1))
                continue;
            model->lines[model->line_count++] = (qs_grid_line){
                {[QS_ABOVE] = line > 0 && owns_line(b, square, line - 1) ? QS_NONE : 0,
                 [QS_BELOW] = owns_line(b, square, line + 1) ? QS_NONE : 0}};
            own_qubits(b, line_qubits(sector, square, line, 0), sector->m);
            own_qubits(b, line_qubits(sector, square, line, 1), sector->m);
            own_checks(
                b, sector->first_square_check + ((qs_index)square * sector->m + line) * sector->m,
                sector->m);
        }
    }
}

static uint32_t degree_of(const qs_sector *sector, qs_index check) {
    if (check < sector->first_arm_check)
        return qs_sparse_weight(sector->arms, (uint32_t)check);
    if (check >= sector->first_square_check)
        return QS_SIDES;
    uint32_t arm = (uint32_t)((check - sector->first_arm_check) / sector->m);
    return 2 + qs_sparse_weight(&sector->arm_sides, arm);
}

/* The side of a cell that looks along an axis towards the arms, or else towards the seams. */
static qs_side side_towards(const qs_sector *sector, unsigned axis, bool arms) {
    return (axis ? QS_ABOVE : QS_LEFT) + (arms != sector->mirrored);
}

/* On which side of a cell a qubit lies, given the cell's place in qs_flat_checks' list. */
static qs_side side_of(const qs_sector *sector, qs_index qubit, uint32_t place) {
    qs_index m = sector->m;
    if (qubit >= sector->first_square_qubit) {
        unsigned plane = (qubit - sector->first_square_qubit) / (m * m) % 2;
        return side_towards(sector, (unsigned)qs_sector_turn(sector, plane, 2), place == 0);
    }
    uint32_t seam = (uint32_t)((qubit - sector->first_seam_qubit) / m);
    uint32_t face_side = sector->seam_sides.column[sector->seam_sides.start[seam] + place];
    return side_towards(sector, face_side % 2, false);
}

static void list_qubit(building *b, qs_index qubit) {
    const qs_sector *sector = b->sector;
    uint32_t count = qs_flat_checks(sector, qubit, b->checks_of_qubit);
    for (uint32_t i = 0; i < count; i++) {
        qs_index check = b->checks_of_qubit[i];
        uint32_t at = i;
        for (; at > 0 && b->ends[at - 1].detector > check; at--)
            b->ends[at] = b->ends[at - 1];
        b->ends[at] =
            (qs_end){check, qs_check_owner(b->split, sector, check), degree_of(sector, check),
                     check >= sector->first_square_check ? side_of(sector, qubit, i) : QS_SIDES};
    }
    qs_builder_add(&b->builder, qs_fault_of_qubit(sector, qubit),
                   qs_qubit_owner(b->split, sector->code, qubit), b->ends, count);
}

/* Lists the qubits of a line that lead to an arm, or to another part's line. */
static void list_line_border(building *b, uint32_t square, uint32_t line) {
    const qs_sector *sector = b->sector;
    uint32_t m = sector->m, next = sector->mirrored ? line - 1 : line + 1;
    list_qubit(b, line_qubits(sector, square, line, sector->mirrored) +
                      qs_sector_turn(sector, m - 1, m));
    if (next >= m ||
        qs_line_owner(b->split, m, square, next) != qs_line_owner(b->split, m, square, line))
        for (uint32_t column = 0; column < m; column++)
            list_qubit(b, line_qubits(sector, square, line, !sector->mirrored) + column);
}

static bool owns_some_of(const building *b, uint32_t square) {
    bool owns = false;
    for (uint32_t band = 0; band < b->split->bands; band++)
        owns |= b->split->band[(size_t)square * b->split->bands + band] == b->builder.part;
    return owns;
}

/* Whether the part owns any of the qubits or checks that a square's own qubits touch. */
static bool meets_square(const building *b, uint32_t square) {
    const qs_face *face = &b->sector->faces[b->sector->square_face[square]];
    const uint32_t *arm_owner = b->split->edge[b->sector->mirrored ? QS_Z_ERRORS : QS_X_ERRORS];
    return owns_some_of(b, square) || arm_owner[face->arm[0]] == b->builder.part ||
           arm_owner[face->arm[1]] == b->builder.part;
}

static qseam_status name_observables(const building *b, qseam_error *error) {
    qs_model *model = b->builder.model;
    qs_sparse *of_region = QS_NEW(b->arena, qs_sparse, 1);
    model->observables = of_region;
    model->observable_row = QS_NEW(b->arena, uint32_t, model->first_grid_fault);
    QS_TRY(qs_arena_status(b->arena, error));
    for (uint32_t fault = 0; fault < model->first_grid_fault; fault++)
        model->observable_row[fault] =
            qs_flat_region(b->sector, qs_global_number(&model->fault_numbers, fault));
    return qs_sparse_transpose(b->arena, b->sector->logicals, of_region, error);
}

qseam_status qs_model_of_code(qs_arena *arena, const qs_sector *sector, const qs_split *split,
                              uint32_t part, const qs_slice *qubits, const qs_slice *checks,
                              qs_model *model, qseam_error *error) {
    QS_SCRATCH(scratch);
    uint32_t most_checks = qs_flat_max_checks(sector), m = sector->m;
    building b = {{.scratch = &scratch, model, part},
                  arena,
                  sector,
                  split,
                  qubits,
                  checks,
                  QS_NEW(&scratch, qs_index, most_checks),
                  QS_NEW(&scratch, qs_end, most_checks)};
    QS_TRY(qs_arena_status(&scratch, error));
    *model = (qs_model){.all_faults = sector->code->qubits,
                        .all_detectors = sector->checks,
                        .width = m,
                        .across = sector->mirrored ? m : 0,
                        .down = sector->mirrored ? 0 : m,
                        .backward = sector->mirrored};
    number_outside_squares(&b);
    number_lines(&b);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_model_count(model, error));

    for (qs_index qubit = 0; qubit < sector->first_square_qubit; qubit++)
        list_qubit(&b, qubit);
    for (uint32_t square = 0; square < sector->code->square_count; square++)
        if (meets_square(&b, square))
            for (uint32_t line = 0; line < m; line++)
                list_line_border(&b, square, line);
    QS_TRY(qs_builder_finish(arena, &b.builder, error));
    return name_observables(&b, error);
}
