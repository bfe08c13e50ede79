/* Stim keeps a shot in one row, and HDF5 in several tables. A field is the part of Stim's row that
 * one table holds. They lie in the order of an exported error model:
 *
 *     | X errors | Z errors | X errors | Z errors | ... | X errors | Z errors |
 *     |       layer 0       |       layer 1       | ... | appended observables |
 */
#ifndef QS_FORMATS_STIM_FIELDS_H
#define QS_FORMATS_STIM_FIELDS_H

#include "formats/stim/convert.h"

typedef struct qs_shot_field {
    qs_content content;
    qs_pauli pauli;
    uint64_t layers;                /* 1 for a table without that axis */
    qs_index bits;                  /* of each layer */
    qs_index first_bit, layer_step; /* in Stim's row */
    /* A circuit's first and last layers lack this many detectors, which may be this field's. */
    qs_index lacking;
    bool is_lacking;
} qs_shot_field;

typedef struct qs_shot_fields {
    qs_stim_shape shape;
    size_t batch; /* the shots that fill about a megabyte */
    size_t count;
    qs_shot_field fields[2 * QS_PAULIS];
} qs_shot_fields;

/* Whether the job has a table for this type. Both types have the same erasures, which count as the
 * first type's. */
bool qs_converts_type(const qs_conversion *job, qs_pauli pauli);

/* Refuses shots that are too long to hold a batch of. */
qseam_status qs_find_fields(const qs_conversion *job, qs_shot_fields *found, qseam_error *error);

/* These XOR a field of some shots from Stim's rows into its table's, and the reverse. */
void qs_take_field(const qs_shot_field *field, qs_rows table, qs_rows stim, size_t shots);
void qs_put_field(const qs_shot_field *field, qs_rows stim, qs_rows table, size_t shots);

#endif
