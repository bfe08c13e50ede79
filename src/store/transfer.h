/* Moving a table's rows between its file and the ranks' slices. All of these are collective over
 * the excerpt's team. */
#ifndef QS_STORE_TRANSFER_H
#define QS_STORE_TRANSFER_H

#include "store/table.h"

/* Some shots of a table, as one rank holds them. With layers, a shot's rows follow each other. */
typedef struct qs_excerpt {
    qs_team *team;
    const qs_slice *slice; /* NULL for whole rows, which rank 0 alone reads or writes */
    uint64_t first;
    size_t count;
    qs_rows rows;
} qs_excerpt;

/* Refuses rows that are not bits or fail their checksums. */
qseam_status qs_table_read(const qs_table *table, qs_excerpt excerpt, qseam_error *error);

/* Adds to *digest a hash of the rows and their places, on the team's rank 0. The sum does not
 * depend on how excerpts divide the table. Where the file has checksums it reads only those, and
 * otherwise it leaves the rows in the excerpt. */
qseam_status qs_table_digest(const qs_table *table, qs_excerpt excerpt, uint64_t *digest,
                             qseam_error *error);

/* This changes `rows`: a byte that ranks share receives the other ranks' bits. */
qseam_status qs_table_write(const qs_table *table, qs_excerpt excerpt, qseam_error *error);

/* Those three take all of a shot's layers, and these only some. The excerpt then holds
 * excerpt.count * layers.count rows. A table without the axis has the one layer 0. */
qseam_status qs_table_read_layers(const qs_table *table, qs_excerpt excerpt, qs_range layers,
                                  qseam_error *error);
qseam_status qs_table_digest_layers(const qs_table *table, qs_excerpt excerpt, qs_range layers,
                                    uint64_t *digest, qseam_error *error);
qseam_status qs_table_write_layers(const qs_table *table, qs_excerpt excerpt, qs_range layers,
                                   qseam_error *error);

#endif
