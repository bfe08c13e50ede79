/* The plain twins of sum_product.h and serial.h: one shot, and one message at a time. */
#ifndef QS_TESTS_SUPPORT_PLAIN_SUM_PRODUCT_H
#define QS_TESTS_SUPPORT_PLAIN_SUM_PRODUCT_H

#include "sum_product/serial.h"
#include "sum_product/sum_product.h"

/* One type of error. Faults and detectors have their global layered numbers. */
typedef struct plain_beliefs {
    const qs_sparse *faults; /* the detectors of each */
    /* Rounding makes the order of a detector's faults matter, and only that is taken from here. It
     * must be the model of a single part. */
    const qs_model *whole;
    qs_layers layers;

    const int8_t *priors;
    const uint8_t *lit; /* a bit row */
    int8_t *ratios;     /* out */
} plain_beliefs;

/* Two types are run jointly. */
void run_sum_product_plainly(const plain_beliefs *types, unsigned count, uint32_t rounds);

/* One lane of a run, whose work space and outputs are not used. Gives a ratio for each fault. */
void run_serially_plainly(const qs_serial_run *run, uint32_t lane, int8_t *ratios);

#endif
