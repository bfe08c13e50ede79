/* A table is a dataset with a bit row for each shot. Ranks read and write their own slices of it.
 *
 * qseam keeps the CRC-32 of each row that it writes, at "/checksums" + the table's path. */
#ifndef QS_STORE_TABLE_H
#define QS_STORE_TABLE_H

#include "base/slice.h"
#include "store/hdf5.h"

typedef enum qs_layout { QS_LAYOUT_AUTO, QS_LAYOUT_PACKED, QS_LAYOUT_UNPACKED } qs_layout;

/* In the order of qs_layout, then NULL. */
extern const char *const qs_layout_names[];

typedef struct qs_table {
    qs_h5 file;
    const char *path;              /* NULL for a table that is absent */
    qs_h5_dataset data, checksums; /* `checksums.id` is 0 if there are none */
    uint64_t shots;
    qs_index bits;
    bool unpacked; /* a number for each bit */
    bool one_row;  /* a vector that is a single shot, and not a byte a shot */
} qs_table;

/* Local. `bits` is the length that rows must have. */
qseam_status qs_table_open(qs_arena *arena, const qs_h5 *file, const char *path, qs_index bits,
                           qs_layout layout, qs_table *table, qseam_error *error);

/* Some shots of a table, as one rank holds them. */
typedef struct qs_window {
    qs_team *team;
    const qs_slice *slice; /* NULL for whole rows, which rank 0 alone reads or writes */
    uint64_t first;
    size_t count;
    qs_rows rows;
} qs_window;

/* Collective over the window's team. Refuses rows that are not bits or fail their checksums. */
qseam_status qs_table_read(const qs_table *table, qs_window window, qseam_error *error);

/* Collective likewise. Adds to *digest a hash of the rows and their places, on the team's rank 0.
 * Where the file has checksums it reads only those. */
qseam_status qs_table_digest(const qs_table *table, qs_window window, uint64_t *digest,
                             qseam_error *error);

/* Collective likewise. It completes the bytes that ranks share, in `rows`. */
qseam_status qs_table_write(const qs_table *table, qs_window window, qseam_error *error);

#endif
