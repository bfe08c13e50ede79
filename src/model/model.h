/* A fault model as one part of a team holds it: faults, the detectors that each one flips, and the
 * observables. Sum-product and the global decoder know nothing else about what they decode.
 *
 * Most of a large code is square grid, where neighbours come from arithmetic. A grid is made
 * of lines. A line has `width` detectors, its cells, and two faults for each cell:
 *
 *          |     |     |
 *       -- c --- c --- c --      --- an `across` fault joins two cells of a line
 *          |     |     |          |  a `down` fault joins cells of consecutive lines
 *       -- c --- c --- c --
 *          |     |     |
 *
 * Every other fault is listed with its detectors: those on a grid's border, those along the
 * scaffold's edges, and all the faults of a stored model, which has no lines.
 *
 * Each fault and each detector has one owner. A ghost is another part's detector that one of this
 * part's faults flips. Local numbers run through
 *
 *     faults:     listed ones outside grids | lines, 2 * width each
 *     detectors:  listed ones outside grids | lines, width each     | ghosts */
#ifndef QS_MODEL_MODEL_H
#define QS_MODEL_MODEL_H

#include "base/locator.h"
#include "base/slice.h"
#include "base/sparse.h"
#include "model/numbering.h"
#include "model/stored_model.h"

/* A qs_link's `other` if the fault has no other detector, or more than one. */
#define QS_NO_OTHER QS_NONE
#define QS_SEVERAL_OTHERS (QS_NONE - 1)

/* A fault as one of its detectors sees it. */
typedef struct qs_link {
    uint32_t fault; /* QS_NONE if another part owns it */
    uint32_t other; /* the fault's other detector */
} qs_link;

/* The sides of a cell, towards the cells c - 1, c + 1, c - width and c + width. */
typedef enum qs_side { QS_LEFT, QS_RIGHT, QS_ABOVE, QS_BELOW, QS_SIDES } qs_side;

/* Where the links on a line's border start in `links`: one at each end, and `width` above and
 * below. The last two are QS_NONE where the grid goes on. */
typedef struct qs_grid_line {
    uint32_t border[QS_SIDES];
    uint32_t first, width; /* of its cells, counted from the first cell of all lines */
} qs_grid_line;

typedef struct qs_model {
    /* Of the whole model. */
    qs_index all_faults, all_detectors;
    const qs_sparse *observables; /* `columns` counts them; `observable_row` picks the rows */

    /* Of this part. */
    uint32_t faults, detectors, ghosts;
    qs_numbering fault_numbers, detector_numbers, ghost_numbers;
    qs_runs fault_bits, detector_bits; /* between local numbers and the rank's slices of bit rows */
    const double *probability;         /* of each fault; NULL if the model does not say */

    /* The grids. A cell's own two faults lead right and down, or left and up if `backward`. */
    uint32_t line_count, first_cell, first_grid_fault;
    bool backward;       /* then a line's `down` faults come before its `across` faults */
    qs_divider by_width; /* if all lines have the same */
    qs_locator *line_of; /* finds the line of a cell otherwise */
    qs_grid_line *lines;

    /* Listed fault i is fault listed[i], and that is i itself outside grids. Its detectors ascend
     * by overall number, and stand from position fault_start[i] in `fault_detectors`. */
    uint32_t listed_count, *listed, *fault_start, *fault_detectors;
    uint32_t *observable_row; /* for each fault outside grids; QS_NONE if it flips none */

    /* The links of listed detectors, then of ghosts, then of lines' borders. Other parts' faults
     * have links too, so that each part knows a detector's whole degree. */
    uint32_t *link_start;
    qs_link *links;
    uint32_t most_links; /* of one detector */

    /* A slot is where sum-product keeps the message between a fault and a detector. A link of a
     * listed detector or a ghost is its own slot. The cells' slots follow, side after side. */
    uint32_t *fault_slots; /* beside `fault_detectors` */
    uint32_t first_cell_slot;
    qs_route to_detectors; /* slots, from faults' owners to detectors' owners */
    qs_route from_ghosts;  /* the same, but each item is the slot's detector */

    /* Only a model of pure faults has these (separation.h). Partners that other parts own are
     * numbered after this part's faults, in the order in which the route brings them. */
    qs_partners partners;
    qs_route to_partners; /* faults, from their owners to their partners' */
} qs_model;

static inline uint32_t qs_model_cells(const qs_model *model) {
    return model->detectors - model->first_cell;
}

static inline size_t qs_cell_slot(const qs_model *model, qs_side side, uint32_t cell) {
    return model->first_cell_slot + (size_t)side * qs_model_cells(model) + cell;
}

/* A detector's position in `link_start`, if it is no cell. */
static inline uint32_t qs_listed_detector(const qs_model *model, uint32_t detector) {
    return detector < model->first_cell ? detector : detector - qs_model_cells(model);
}

/* The cell is counted from the first. */
static inline const qs_grid_line *qs_line_of_cell(const qs_model *model, uint32_t cell) {
    return &model->lines[model->line_of ? qs_locate(model->line_of, cell)
                                        : qs_divide(cell, model->by_width)];
}

/* The faults that join cell 0 of a line to cell 1, and to cell 0 of the next line. Those of the
 * later cells follow them. */
static inline uint32_t qs_first_across(const qs_model *model, const qs_grid_line *line) {
    return model->first_grid_fault + 2 * line->first + (model->backward ? line->width + 1 : 0);
}

static inline uint32_t qs_first_down(const qs_model *model, const qs_grid_line *line) {
    return model->first_grid_fault + 2 * line->first + (line->width << model->backward);
}

/* The link on one side of a cell, which is the `column`th of its line. */
static inline qs_link qs_cell_link(const qs_model *model, const qs_grid_line *line, uint32_t column,
                                   qs_side side) {
    uint32_t width = line->width, cell = model->first_cell + line->first + column;
    uint32_t border = line->border[side];
    uint32_t across = qs_first_across(model, line) + column;
    uint32_t down = qs_first_down(model, line) + column;
    switch (side) {
    case QS_LEFT:
        return column == 0 ? model->links[border]
                           : (qs_link){.fault = across - 1, .other = cell - 1};
    case QS_RIGHT:
        return column + 1 == width ? model->links[border]
                                   : (qs_link){.fault = across, .other = cell + 1};
    case QS_ABOVE:
        return border != QS_NONE ? model->links[border + column]
                                 : (qs_link){.fault = down - 2 * width, .other = cell - width};
    default:
        return border != QS_NONE ? model->links[border + column]
                                 : (qs_link){.fault = down, .other = cell + width};
    }
}

/* Points *links at a detector's links, and returns their number. A cell's are put in `room`. */
static inline uint32_t qs_model_links(const qs_model *model, uint32_t detector,
                                      qs_link room[QS_SIDES], const qs_link **links) {
    uint32_t cell = detector - model->first_cell;
    if (cell >= qs_model_cells(model)) {
        const uint32_t *start = &model->link_start[qs_listed_detector(model, detector)];
        *links = model->links + start[0];
        return start[1] - start[0];
    }
    const qs_grid_line *line = qs_line_of_cell(model, cell);
    uint32_t column = cell - line->first;
    room[QS_LEFT] = qs_cell_link(model, line, column, QS_LEFT);
    room[QS_RIGHT] = qs_cell_link(model, line, column, QS_RIGHT);
    room[QS_ABOVE] = qs_cell_link(model, line, column, QS_ABOVE);
    room[QS_BELOW] = qs_cell_link(model, line, column, QS_BELOW);
    *links = room;
    return QS_SIDES;
}

/* Points *detectors at a fault's detectors, and returns their number. Those of a grid's fault are
 * put in `room`. */
static inline uint32_t qs_model_detectors(const qs_model *model, uint32_t fault, uint32_t room[2],
                                          const uint32_t **detectors) {
    if (fault < model->first_grid_fault) {
        *detectors = model->fault_detectors + model->fault_start[fault];
        return model->fault_start[fault + 1] - model->fault_start[fault];
    }
    uint32_t offset = fault - model->first_grid_fault;
    const qs_grid_line *line = qs_line_of_cell(model, offset / 2);
    bool is_second = offset - 2 * line->first >= line->width, down = is_second != model->backward;
    uint32_t column = offset - 2 * line->first - (is_second ? line->width : 0);
    qs_side side =
        down ? (model->backward ? QS_ABOVE : QS_BELOW) : (model->backward ? QS_LEFT : QS_RIGHT);
    room[0] = model->first_cell + line->first + column;
    room[1] = qs_cell_link(model, line, column, side).other;
    *detectors = room;
    return 2;
}

/* `rows` has a bit for each row of `observables`. XORs the rows whose bits are set into `result`,
 * and clears the bits. */
void qs_take_observables(const qs_sparse *observables, uint8_t *rows, uint8_t *result);

static inline void qs_model_take_observables(const qs_model *model, uint8_t *rows,
                                             uint8_t *result) {
    qs_take_observables(model->observables, rows, result);
}

/* Whether other parts own the detector or some of its faults. */
bool qs_model_shares(const qs_model *model, uint32_t detector);

/* These two take ghosts as well. The second gives QS_NONE for a detector that is neither. */
qs_index qs_model_overall_detector(const qs_model *model, uint32_t detector);
uint32_t qs_model_local_detector(const qs_model *model, qs_index overall);

#endif
