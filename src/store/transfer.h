/* Moving one span of a window between a table and memory. All of these are local. */
#ifndef QS_STORE_TRANSFER_H
#define QS_STORE_TRANSFER_H

#include "store/table.h"

/* Packs what is unpacked, and refuses values that are not bits and stray padding bits. */
qseam_status qs_read_span(const qs_table *table, const qs_window *window, struct qs_span span,
                          qseam_error *error);

qseam_status qs_write_span(const qs_table *table, const qs_window *window, struct qs_span span,
                           qseam_error *error);

qseam_status qs_move_checksums(const qs_table *table, const qs_window *window, uint32_t *sums,
                               bool writing, qseam_error *error);

#endif
