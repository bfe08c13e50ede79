#include "model/code_model.h"

#include "base/word_list.h"
#include "model/builder.h"

/* Consecutive lines of one grid that the part owns. */
typedef struct band {
    qs_grid grid;
    uint32_t first_row, rows;
} band;

typedef struct building {
    qs_builder builder;
    qs_arena *arena;
    const qs_incidence *incidence;
    const qs_split *split;
    const qs_slice *qubits, *checks;

    band *bands;
    size_t band_count, band_capacity;
    /* Other parts' qubits that flip this part's checks, ascending. The first `listed` are done. */
    qs_word_list foreign;
    size_t listed;

    /* Work space. */
    qs_index *checks_of_qubit;
    qs_end *ends;
    qs_edge *edges;
} building;

/* A grid has two blocks of qubits. */
static qs_index qubit_at(const qs_grid *grid, unsigned block, qs_index row) {
    return grid->first_qubit + ((qs_index)block * grid->height + row) * grid->width;
}

static qs_index fault_at(const qs_grid *grid, unsigned block, qs_index row) {
    return grid->first_qubit + (2 * row + block) * grid->width;
}

static void own_qubits(const building *b, qs_index first, qs_index first_fault, qs_index count) {
    qs_model *model = b->builder.model;
    qs_runs_add(b->arena, &model->fault_bits, qs_slice_position(b->qubits, first),
                model->fault_numbers.count, count);
    qs_numbering_append(b->arena, &model->fault_numbers, first_fault, count);
}

static void own_checks(const building *b, qs_index first, qs_index count) {
    qs_model *model = b->builder.model;
    qs_runs_add(b->arena, &model->detector_bits, qs_slice_position(b->checks, first),
                model->detector_numbers.count, count);
    qs_numbering_append(b->arena, &model->detector_numbers, first, count);
}

static qs_owned_run run_of_checks(const building *b, qs_index check) {
    return qs_find_owner(b->split, b->incidence, qs_role_for(b->incidence->pauli), check);
}

static void number_outside_grids(const building *b) {
    for (qs_index qubit = 0; qubit < b->incidence->first_grid_qubit;) {
        qs_owned_run run = qs_find_owner(b->split, b->incidence, QS_QUBITS, qubit);
        if (run.owner == b->builder.part)
            own_qubits(b, qubit, qubit, run.end - qubit);
        qubit = run.end;
    }
    for (qs_index check = 0; check < b->incidence->first_grid_check;) {
        qs_owned_run run = run_of_checks(b, check);
        if (run.owner == b->builder.part)
            own_checks(b, check, run.end - check);
        check = run.end;
    }
}

static void find_bands(building *b, qs_grid grid) {
    bool goes_on = false;
    for (uint32_t row = 0, end = 0; row < grid.height && grid.width; row = end) {
        qs_owned_run run = run_of_checks(b, grid.first_check + (qs_index)row * grid.width);
        bool is_own = run.owner == b->builder.part;
        end = (uint32_t)((run.end - grid.first_check) / grid.width);
        if (is_own && goes_on)
            b->bands[b->band_count - 1].rows += end - row;
        else if (is_own &&
                 QS_RESERVE(b->builder.scratch, b->bands, b->band_capacity, b->band_count + 1))
            b->bands[b->band_count++] = (band){.grid = grid, .first_row = row, .rows = end - row};
        goes_on = is_own && b->band_count;
    }
}

static qseam_status number_lines(building *b, qseam_error *error) {
    qs_model *model = b->builder.model;
    for (uint32_t grid = 0; grid < b->incidence->grids; grid++)
        find_bands(b, b->incidence->code->geometry->grid(b->incidence, grid));
    QS_TRY(qs_arena_status(b->builder.scratch, error));
    size_t lines = 0;
    for (size_t i = 0; i < b->band_count; i++)
        lines += b->bands[i].rows;
    model->lines = QS_NEW(b->arena, qs_grid_line, lines);
    QS_TRY(qs_arena_status(b->arena, error));
    for (const band *at = b->bands; at < b->bands + b->band_count; at++) {
        const qs_grid *grid = &at->grid;
        for (qs_index row = at->first_row, end = row + at->rows; row < end; row++) {
            model->lines[model->line_count++] =
                (qs_grid_line){.border = {[QS_ABOVE] = row > at->first_row ? QS_NONE : 0,
                                          [QS_BELOW] = row + 1 < end ? QS_NONE : 0},
                               .width = grid->width};
            for (unsigned block = 0; block < 2; block++)
                own_qubits(b, qubit_at(grid, block, row), fault_at(grid, block, row), grid->width);
            own_checks(b, grid->first_check + row * grid->width, grid->width);
        }
    }
    return qs_arena_status(b->arena, error);
}

static void note_foreign_qubits(building *b, qs_index check) {
    for (uint32_t i = qs_qubits_of(b->incidence, check, b->edges); i-- > 0;) {
        qs_index qubit = b->edges[i].fault;
        if (qs_qubit_owner(b->split, b->incidence, qubit) != b->builder.part)
            qs_word_list_add(b->builder.scratch, &b->foreign, qubit);
    }
}

/* Only listed checks, and cells on the sides of a band that face away from their own faults, have
 * qubits that may be another part's. */
static qseam_status find_foreign_qubits(building *b, qseam_error *error) {
    const qs_model *model = b->builder.model;
    for (uint32_t detector = 0; detector < model->first_cell; detector++)
        note_foreign_qubits(b, qs_overall_number(&model->detector_numbers, detector));
    for (const band *at = b->bands; at < b->bands + b->band_count; at++) {
        qs_index width = at->grid.width, first = at->grid.first_check + at->first_row * width;
        for (qs_index row = 0; row < at->rows; row++)
            note_foreign_qubits(b, first + row * width + (model->backward ? width - 1 : 0));
        for (qs_index column = 0; column < width; column++)
            note_foreign_qubits(b, first + (model->backward ? (at->rows - 1) * width : 0) + column);
    }
    qs_sort_distinct(b->builder.scratch, &b->foreign);
    return qs_arena_status(b->builder.scratch, error);
}

/* A listed qubit lies beyond a border of the cell's band, and only a corner has several. */
static qs_side side_of_cell(const building *b, uint32_t detector, qs_index check, qs_index qubit) {
    uint32_t cell = detector - b->builder.model->first_cell;
    const qs_grid_line *line = qs_line_of_cell(b->builder.model, cell);
    unsigned borders = (unsigned)(cell == line->first) << QS_LEFT |
                       (unsigned)(cell + 1 == line->first + line->width) << QS_RIGHT |
                       (unsigned)(line->border[QS_ABOVE] != QS_NONE) << QS_ABOVE |
                       (unsigned)(line->border[QS_BELOW] != QS_NONE) << QS_BELOW;
    if (!(borders & (borders - 1)))
        return (qs_side)__builtin_ctz(borders);
    qs_side side = 0;
    qs_qubits_of(b->incidence, check, b->edges);
    while (b->edges[side].fault != qubit)
        side++;
    return side;
}

static qs_end end_at(const building *b, qs_index qubit, qs_index check) {
    uint32_t detector = qs_local_number(&b->builder.model->detector_numbers, check);
    qs_end end = {.detector = check, .owner = b->builder.part, .side = QS_SIDES};
    if (detector == QS_NONE) {
        end.owner = qs_check_owner(b->split, b->incidence, check);
        end.degree = qs_qubits_of(b->incidence, check, b->edges);
    } else if (detector >= b->builder.model->first_cell) {
        end.side = side_of_cell(b, detector, check, qubit);
    }
    return end;
}

static void list_qubit(building *b, qs_index qubit, qs_index fault, uint32_t owner) {
    uint32_t count = qs_checks_of(b->incidence, qubit, b->checks_of_qubit);
    for (uint32_t i = 0; i < count; i++)
        b->ends[i] = end_at(b, qubit, b->checks_of_qubit[i]);
    qs_builder_add(&b->builder, fault, owner, b->ends, count);
}

static void list_foreign_before(building *b, qs_index end) {
    const qs_index *qubits = b->foreign.items;
    for (size_t *i = &b->listed; *i < b->foreign.count && qubits[*i] < end; ++*i)
        list_qubit(b, qubits[*i], qubits[*i], qs_qubit_owner(b->split, b->incidence, qubits[*i]));
}

/* Every part lists faults in the order of their qubits. */
static void list_own(building *b, qs_index qubit, qs_index fault) {
    list_foreign_before(b, qubit);
    list_qubit(b, qubit, fault, b->builder.part);
}

/* Lists a band's qubits of one block that lead out of the band. */
static void list_border(building *b, const band *at, unsigned block) {
    bool backward = b->builder.model->backward, is_across = block == backward;
    qs_index last_row = at->first_row + at->rows - 1, last_column = at->grid.width - 1;
    for (qs_index i = 0; i < (is_across ? at->rows : at->grid.width); i++) {
        qs_index row = is_across ? at->first_row + i : backward ? at->first_row : last_row;
        qs_index column = !is_across ? i : backward ? 0 : last_column;
        list_own(b, qubit_at(&at->grid, block, row) + column,
                 fault_at(&at->grid, block, row) + column);
    }
}

static void list_faults(building *b) {
    qs_model *model = b->builder.model;
    for (uint32_t fault = 0; fault < model->first_grid_fault; fault++) {
        qs_index qubit = qs_overall_number(&model->fault_numbers, fault);
        model->observable_row[fault] =
            b->incidence->code->geometry->logical_row(b->incidence, qubit);
        list_own(b, qubit, qubit);
    }
    for (size_t first = 0, end = 0; first < b->band_count; first = end) {
        while (end < b->band_count &&
               b->bands[end].grid.first_check == b->bands[first].grid.first_check)
            end++;
        for (unsigned block = 0; block < 2; block++)
            for (size_t i = first; i < end; i++)
                list_border(b, &b->bands[i], block);
    }
    list_foreign_before(b, b->incidence->code->qubits);
}

qseam_status qs_model_of_code(qs_arena *arena, const qs_incidence *incidence, const qs_split *split,
                              uint32_t part, const qs_slice *qubits, const qs_slice *checks,
                              qs_model *model, qseam_error *error) {
    QS_SCRATCH(scratch);
    building b = {.builder = {.scratch = &scratch, .model = model, .part = part},
                  .arena = arena,
                  .incidence = incidence,
                  .split = split,
                  .qubits = qubits,
                  .checks = checks,
                  .checks_of_qubit = QS_NEW(&scratch, qs_index, incidence->most_checks),
                  .ends = QS_NEW(&scratch, qs_end, incidence->most_checks),
                  .edges = QS_NEW(&scratch, qs_edge, incidence->most_qubits)};
    *model = (qs_model){.all_faults = incidence->code->qubits,
                        .all_detectors = incidence->checks,
                        .observables = &incidence->logicals_of,
                        .backward = incidence->pauli == QS_Z_ERRORS};
    number_outside_grids(&b);
    QS_TRY(number_lines(&b, error));
    QS_TRY(qs_model_count(model, error));
    QS_TRY(qs_model_index_lines(arena, model, error));
    model->observable_row = QS_NEW(arena, uint32_t, model->first_grid_fault);
    QS_TRY(qs_arena_status(arena, error));
    if (split->parts > 1)
        QS_TRY(find_foreign_qubits(&b, error));
    /* Growing these lists step by step would touch several times the memory. */
    size_t listed = model->first_grid_fault + (size_t)model->line_count;
    for (size_t i = 0; i < b.band_count; i++)
        listed += b.bands[i].grid.width;
    QS_TRY(qs_builder_expect(&b.builder, listed, 5 * (listed + b.foreign.count) / 2, error));
    list_faults(&b);
    return qs_builder_finish(arena, &b.builder, error);
}
