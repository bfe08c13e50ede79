/* Moving spans of a table's rows between its file and memory. All of these are local. */
#ifndef QS_STORE_TRANSFER_H
#define QS_STORE_TRANSFER_H

#include "store/blocks.h"
#include "store/table.h"

qs_grid qs_table_grid(const qs_table *table);

/* Packs what is unpacked, and refuses values that are not bits and stray padding bits. */
qseam_status qs_read_spans(const qs_table *table, qs_row_set rows, const qs_spans *spans,
                           qs_rows memory, qseam_error *error);

qseam_status qs_write_spans(const qs_table *table, qs_row_set rows, const qs_spans *spans,
                            qs_rows memory, qseam_error *error);

qseam_status qs_move_checksums(const qs_table *table, qs_row_set rows, uint32_t *sums, bool writing,
                               qseam_error *error);

#endif
