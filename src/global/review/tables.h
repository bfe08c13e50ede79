/* A place, laid out as sum-product and growth read it. Everything here is local. */
#ifndef QS_GLOBAL_REVIEW_TABLES_H
#define QS_GLOBAL_REVIEW_TABLES_H

#include "global/review/place.h"
#include "model/model.h"
#include "sum_product/serial.h"

typedef struct qs_place_tables {
    double typical_ratio; /* of the mean chance, and at least 1 */
    qs_serial_model serial;
    qs_model
        listed; /* only what growth needs, of a model without grids that one part holds whole */
} qs_place_tables;

/* Fails only if memory runs out. */
qseam_status qs_tabulate_place(qs_arena *arena, const qs_place *place, qs_place_tables *tables,
                               qseam_error *error);

#endif
