/* A sweep is every combination of some lists of codes, noise and decoders. A study, such as
 * `simulate`, says what to do at each point. */
#ifndef QS_STUDY_SWEEP_H
#define QS_STUDY_SWEEP_H

#include "formats/stats_file.h"
#include "job/groups.h"
#include "options/common_flags.h"
#include "study/model_list.h"

#include <jansson.h>

/* The lists of flags that describe a sweep, for a qs_command. */
extern const qs_flag qs_sweep_flags[];
#define QS_SWEEP_FLAG_LISTS                                                                        \
    qs_sweep_flags, qs_source_flags, qs_noise_flags, qs_method_flags, qs_job_flags

typedef struct qs_point {
    qs_subject subject;
    const char *name; /* of the scaffold or model, in UTF-8 */
    qs_noise noise;
    qs_decoder_options options; /* complete, and they assume this noise */
    qs_batch_form form;         /* of its shots, without the size of a batch */
} qs_point;

typedef enum qs_sweep_list {
    QS_LIST_OF_SIZES,
    QS_LIST_OF_DECODERS,
    QS_LIST_OF_CYCLES,
    QS_LIST_OF_ERASURES,
    QS_LIST_OF_RATES,
    QS_SWEEP_LISTS
} qs_sweep_list;

typedef struct qs_named_scaffold {
    qs_scaffold scaffold;
    const char *name;
} qs_named_scaffold;

typedef struct qs_sweep {
    const qs_call *call;
    const qseam_job *job;
    bool wants_confidence;

    qs_family family;
    qs_value_list lists[QS_SWEEP_LISTS];
    qs_named_scaffold *scaffolds;
    size_t scaffold_count;
    qs_listed_model *models; /* NULL in a sweep of codes */
    size_t model_count;
    qs_decoder_options *decoders; /* one for each value of their list */

    /* For the columns of a table. */
    bool has_cycles;
    int longest_name;
} qs_sweep;

/* Collective. Reads and checks all of the call's lists, so that a mistake in the last value does
 * not wait for hours to be found, and warns of options that no decoder uses. It reads every file
 * that the sweep needs. The call and the job must outlive the sweep. */
qseam_status qs_sweep_plan(const qs_call *call, const qseam_job *job, bool wants_confidence,
                           qs_sweep *sweep, qseam_error *error);

/* Collective. The job is the sweep's, but is silent where it would repeat its notices. */
typedef qseam_status qs_point_visitor(void *context, const qs_point *point, const qseam_job *job,
                                      qseam_error *error);

/* Collective. Visits the points in order, until one fails. */
qseam_status qs_sweep_visit(const qs_sweep *sweep, qs_point_visitor *visit, void *context,
                            qseam_error *error);

/* These are local, and give NULL without memory. The metadata is all that decides a point's failure
 * rate, but for the decoder's name. The summary is what a report starts each point with. */
json_t *qs_point_metadata(const qs_point *point);
json_t *qs_point_summary(const qs_point *point);

/* Local. The label of a point's rows in a file. NULL metadata means that memory ran out. */
qseam_status qs_label_of_point(qs_arena *arena, const qs_point *point, const json_t *metadata,
                               qs_stats_label *label, qseam_error *error);

/* Collective. Makes the report of a study that began at the time `start`. */
qseam_status qs_report_sweep(const qs_sweep *sweep, json_t *points, double start, json_t **report,
                             qseam_error *error);

#endif
