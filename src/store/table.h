/* A table is a dataset with a bit row for each shot, or for each layer of each shot.
 *
 * qseam keeps the CRC-32 of each row that it writes, at "/checksums" + the table's path. */
#ifndef QS_STORE_TABLE_H
#define QS_STORE_TABLE_H

#include "base/slice.h"
#include "base/warnings.h"
#include "store/blocks.h"

/* How a table holds its bits. PACKED reads a table as packed wherever its shape allows both. A
 * table whose shape only fits unpacked rows is still read, since one file may hold both kinds. */
typedef enum qs_layout { QS_LAYOUT_AUTO, QS_LAYOUT_PACKED, QS_LAYOUT_UNPACKED } qs_layout;

/* In the order of qs_layout, then NULL. */
extern const char *const qs_layout_names[];

typedef struct qs_table {
    qs_h5 file;
    const char *path;              /* NULL for a table that is absent */
    qs_h5_dataset data, checksums; /* `checksums.id` is 0 if there are none */
    uint64_t shots;
    uint64_t layers; /* 0 without a layer axis */
    qs_index bits;
    bool unpacked;       /* a number for each bit */
    bool one_row;        /* a vector that is a single shot, and not a byte a shot */
    bool holds_floats;   /* a row is the four bytes of one float */
    bool only_first_bit; /* it was taken for a packed byte a row, but all are 0 or 1 */
} qs_table;

/* Ends a message about checksums. */
#define QS_IF_EDITED "; if you edited it on purpose, delete the group /checksums"

/* All of these are local. */

/* Makes a packed table and its checksums, with a layer axis unless `layers` is 0. */
qseam_status qs_table_create(const qs_h5 *file, const char *path, uint64_t shots, uint64_t layers,
                             qs_index bits, qseam_error *error);

/* Likewise a vector with one value of this type for each shot, which starts as `fill`. */
qseam_status qs_table_create_vector(const qs_h5 *file, const char *path, uint64_t shots, hid_t type,
                                    const void *fill, qseam_error *error);

/* `bits` is the length that rows must have. */
qseam_status qs_table_open(qs_arena *arena, const qs_h5 *file, const char *path, qs_index bits,
                           qs_layout layout, qs_table *table, qseam_error *error);

/* The same for [shot, layer, row]. The file says how many layers there are. */
qseam_status qs_table_open_layered(qs_arena *arena, const qs_h5 *file, const char *path,
                                   qs_index bits, qs_layout layout, qs_table *table,
                                   qseam_error *error);

/* The same for a float a shot. Its excerpts have no slice, and their rows are an array of floats:
 * {(uint8_t *)values, sizeof(float)}. */
qseam_status qs_table_open_floats(qs_arena *arena, const qs_h5 *file, const char *path,
                                  qs_table *table, qseam_error *error);

/* Says which of the table's shots were never written, and whether its packing is in doubt. */
void qs_table_warn(const qs_table *table, qs_warnings *warnings);

qs_dataset_view qs_table_view(const qs_table *table);

#endif
