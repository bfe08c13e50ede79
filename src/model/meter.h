/* A meter finds the detectors and observables that some faults flip. Each rank handles its own
 * faults, and then tells other ranks of their detectors.
 *
 * Grids are measured by shifting their bits. For other faults a meter looks in the rank's model,
 * which is quickest for many small shots. For a large code that would take long to build, and might
 * outgrow its 32-bit numbers, so the meter asks the geometry instead. */
#ifndef QS_MODEL_METER_H
#define QS_MODEL_METER_H

#include "base/mail.h"
#include "model/parts.h"

/* Faults whose bits are consecutive in the rank's slice: some listed ones, or all the faults of one
 * direction in some consecutive lines of a grid. */
typedef struct qs_fault_block {
    qs_index in_slice, bits;
    enum { QS_LISTED_BLOCK, QS_ACROSS_BLOCK, QS_DOWN_BLOCK } kind;
    qs_index
        first; /* in the model its first listed fault or line, and without one its first qubit */

    /* Of a grid's block. */
    uint32_t width;
    qs_index cells_in_slice;
    qs_index first_check; /* without a model */
} qs_fault_block;

typedef struct qs_meter {
    const qs_parts *parts;
    qs_pauli pauli;
    qs_fault_block *blocks; /* in the order of the slice */
    size_t block_count, block_capacity;
    const qs_sparse *observables;
    qs_rows observable_rows; /* for each shot, the rows of `observables` that it flips */

    qs_model *model;          /* or NULL */
    qs_rows ghosts;           /* for each row being measured, the other ranks' detectors it flips */
    uint8_t *sent, *received; /* bits of ghosts */

    /* Without a model. */
    qs_mail *mail;    /* for other ranks, a row and one of their checks that it flips */
    qs_index *checks; /* work space */
} qs_meter;

/* Local. At most this many shots, and rows of detectors, will be measured at once. */
qseam_status qs_meter_init(qs_arena *arena, const qs_parts *parts, qs_pauli pauli, size_t max_shots,
                           size_t max_rows, qs_meter *meter, qseam_error *error);

/* About what the meters of all ranks take for their models. */
double qs_meter_bytes(qs_subject subject);

/* Like qs_meter_init for a code of any size, always without a model. */
qseam_status qs_meter_init_modelless(qs_arena *arena, const qs_parts *parts, qs_pauli pauli,
                                     size_t max_shots, qs_meter *meter, qseam_error *error);

/* Where the effect of some flips goes: one of the rows of detectors, which belongs to a shot. */
typedef struct qs_reading {
    qs_rows detectors;
    size_t row, shot;
} qs_reading;

/* Local. Adds the effect of the flips in the blocks [first, end). `flips` holds the slice from its
 * bit `from` on. */
void qs_meter_add(const qs_meter *meter, size_t first, size_t end, const uint8_t *flips,
                  qs_index from, qs_reading reading);

/* Collective. Completes the rows of detectors, and readies the meter for the next ones. It XORs
 * what this rank's faults do to each shot's observables into `observables`. */
qseam_status qs_meter_finish(const qs_meter *meter, qs_rows detectors, size_t rows,
                             qs_rows observables, size_t shots, qseam_error *error);

/* Collective. Overwrites the detectors with those of a slice of flips for each shot, and the
 * observables with whole rows. */
qseam_status qs_measure(const qs_meter *meter, size_t shots, qs_rows flips, qs_rows detectors,
                        qs_rows observables, qseam_error *error);

#endif
