/* Sum-product in a serial order, on a small model whose faults are all listed.
 *
 * Detectors take turns, and each hears what the ones before it have just said. That settles in
 * about half the rounds that sum_product.h needs, and each order settles a little differently. The
 * rule is the same (detector_rule.h). A lane holds one try, with its own lit detectors and its own
 * noise on the priors, and no lane affects another.
 *
 * Each fault has some consecutive rows of lanes: its prior, then a message from each detector. */
#ifndef QS_SUM_PRODUCT_SERIAL_H
#define QS_SUM_PRODUCT_SERIAL_H

#include "base/isa.h"
#include "sum_product/lanes.h"
#include "sum_product/ratio.h"

enum { QS_SERIAL_LANES = 32 };

/* A fault whose ratio is above this says nothing to its partners. */
enum { QS_SILENT_RATIO = 7 * QS_RATIO_UNIT };

/* A fault as one of its detectors sees it. */
typedef struct qs_serial_link {
    uint32_t first_row, end_row, own_row;
} qs_serial_link;

/* A surprise is -ln(chance), in the units of a ratio. */
typedef struct qs_serial_partner {
    uint32_t fault;
    uint8_t surprise; /* that it happens, if the fault whose partner it is does */
} qs_serial_partner;

/* Each array of starts has one more entry at its end. */
typedef struct qs_serial_model {
    uint32_t faults, detectors;
    uint32_t *first_row;  /* of each fault */
    uint32_t *link_start; /* of each detector, which has at least one link */
    qs_serial_link *links;
    int8_t *priors; /* none is certain */

    /* NULL if there are no partners. Otherwise they inform priors, as in partners.h. */
    uint32_t *partner_start;
    qs_serial_partner *partners;
    uint8_t *surprise_alone; /* of each fault, that it happens without a partner */
} qs_serial_model;

/* Arrays of rows have QS_VECTOR_SLACK bytes behind them. */
typedef struct qs_serial_run {
    const qs_serial_model *model;
    uint32_t rounds;
    const uint32_t *order;     /* of the detectors */
    const int8_t *lit;         /* a row for each detector, negative where it is lit */
    const int8_t *noise;       /* some rows, which are added to priors */
    const uint16_t *noise_row; /* which one, for each fault */

    /* Work space: all the faults' rows, one more for each fault, and for the largest degree of a
     * detector, that many pointers and twice as many times QS_VECTOR_SLACK bytes. */
    int8_t *rows, *surprises, **slots;
    void *tree;

    int8_t *ratios;     /* out: a row for each fault, the mean of the last few rounds */
    uint32_t *negative; /* out: for each fault, a bit for each lane where that is below 0 */
} qs_serial_run;

typedef struct qs_serial_kernels {
    void (*run)(const qs_serial_run *run);
} qs_serial_kernels;

QS_DECLARE_KERNELS(qs_serial_kernels);

#endif
