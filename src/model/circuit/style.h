/* A circuit's style is all that `--circuit` says of it: its noise as multiples of p, the order of
 * its gates, and the gates that it is written in. docs/circuits.md gives the syntax. */
#ifndef QS_MODEL_CIRCUIT_STYLE_H
#define QS_MODEL_CIRCUIT_STYLE_H

#include "code/schedule/schedule.h"

/* What noise can strike. A qubit that has no operation in a tick gets QS_IDLE, and QS_WAIT as well
 * if the tick holds any reset or measurement. */
typedef enum qs_circuit_rate {
    QS_GATE,
    QS_RESET,
    QS_MEASURE,
    QS_IDLE,
    QS_WAIT,
    QS_RATES
} qs_circuit_rate;

typedef enum qs_gate_set { QS_CX_GATES, QS_CZ_GATES } qs_gate_set;

typedef struct qs_circuit_style {
    double rates[QS_RATES];
    double bias; /* in QS_IDLE and QS_WAIT, the chance of Z over that of X and Y together */
    qs_gate_order order;
    qs_gate_set gates; /* it changes the circuit's text, and none of its faults */
} qs_circuit_style;

/* All of these are local, and heed no locale. */

/* NULL stands for "uniform". */
qseam_status qs_parse_circuit_style(const char *text, qs_circuit_style *style, qseam_error *error);

typedef struct qs_style_name {
    char text[256];
} qs_style_name;

/* The shortest text that gives this style. Equal styles have equal names. */
qs_style_name qs_name_of_style(const qs_circuit_style *style);

/* Fails unless every rate times p is a chance that its kind of noise can have. */
qseam_status qs_check_circuit_noise(const qs_circuit_style *style, double p, qseam_error *error);

/* The chances of the errors that strike a waiting qubit, which exclude each other. */
typedef struct qs_waiting_noise {
    double x_or_y; /* of each of the two */
    double z;
} qs_waiting_noise;

/* `rate` is QS_IDLE or QS_WAIT. */
static inline qs_waiting_noise qs_noise_of_waiting(const qs_circuit_style *style,
                                                   qs_circuit_rate rate, double p) {
    double total = style->rates[rate] * p;
    return (qs_waiting_noise){.x_or_y = total / (1 + style->bias) / 2,
                              .z = total * (style->bias / (1 + style->bias))};
}

#endif
