/* What `qseam decode --json` prints. */
#ifndef QS_JOB_REPORT_H
#define QS_JOB_REPORT_H

#include "decoding/decoder.h"
#include "job/groups.h"
#include "store/checkpoint.h"

#include <jansson.h>

/* The decoder's activities come first. */
typedef enum qs_phase {
    QS_PHASE_DECODE = QS_ACTIVITIES, /* all of those */
    QS_PHASE_SETUP,
    QS_PHASE_READ,
    QS_PHASE_VERIFY,
    QS_PHASE_WRITE,
    QS_PHASE_TOTAL,
    QS_PHASES
} qs_phase;

typedef struct qs_report {
    const qs_groups *groups;
    const qs_workload *load;
    const qs_warnings *warnings;
    bool has_truth[QS_PAULIS];
    qs_checkpoint totals;
    qs_word_list failed_shots; /* if the job lists them */
    uint64_t resumed_at;
    uint64_t resumed_layers;             /* of unfinished shots, done by earlier runs, in all */
    double seconds[QS_PHASES];           /* this rank's */
    uint64_t bytes_sent;                 /* likewise */
    uint64_t exchanges, bytes_exchanged; /* likewise, and of the decoder alone */
} qs_report;

/* Collective. The caller frees *text with free(). */
qseam_status qs_report_to_json(const qs_report *report, char **text, qseam_error *error);

/* An option's value, or NULL without memory. */
json_t *qs_option_to_json(const qs_option *option, const qs_decoder_options *options);

/* A string of any bytes, such as a file's name. Those that are not UTF-8 turn into '?'. */
json_t *qs_json_text(const char *text);

#endif
