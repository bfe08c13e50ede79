/* Builds the listed faults of a model, with its ghosts, links, slots and routes. */
#ifndef QS_MODEL_BUILDER_H
#define QS_MODEL_BUILDER_H

#include "model/model.h"

/* Where a fault ends on a detector. */
typedef struct qs_end {
    qs_index detector; /* its overall number */
    uint32_t owner;
    uint32_t degree; /* how many faults it has in all, if another part owns it */
    qs_side side;    /* if it is a cell */
} qs_end;

/* Set the first three fields and zero the rest. The model must have its numberings and its grids,
 * whose lines have a width, 0 on each side that is a border and QS_NONE on the others. */
typedef struct qs_builder {
    qs_arena *scratch;
    qs_model *model;
    uint32_t part;

    struct qs_noted_end {
        qs_index detector; /* its overall number */
        uint32_t owner;
        uint32_t fault_owner;
        uint32_t degree, side;
        uint32_t local; /* the detector's local number, once the ghosts are known */
    } * ends;
    size_t end_count, end_capacity;
    struct qs_noted_fault {
        uint32_t fault, ends;
    } * faults;
    size_t fault_count, fault_capacity;
} qs_builder;

/* Optional. Makes room for about this many listed faults, and ends of them. */
qseam_status qs_builder_expect(qs_builder *builder, size_t faults, size_t ends, qseam_error *error);

/* Lists a fault, whose ends ascend by overall number. Every part lists the faults in the same
 * order, and those outside grids first, by number. It may leave out a fault of which it owns
 * nothing. */
void qs_builder_add(qs_builder *builder, qs_index fault, uint32_t owner, const qs_end *ends,
                    uint32_t count);

qseam_status qs_builder_finish(qs_arena *arena, qs_builder *builder, qseam_error *error);

/* Sets the model's counts from its numberings, and fails if they outgrow 32 bits. */
qseam_status qs_model_count(qs_model *model, qseam_error *error);

/* Local. After counting, prepares qs_line_of_cell. */
qseam_status qs_model_index_lines(qs_arena *arena, qs_model *model, qseam_error *error);

#endif
