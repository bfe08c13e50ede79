/* Lists of flags that several commands take, and what they mean. */
#ifndef QS_OPTIONS_COMMON_FLAGS_H
#define QS_OPTIONS_COMMON_FLAGS_H

#include "options/command.h"
#include "options/options.h"

/* --scaffold, --hx, --hz, --lx, --lz and --alist. */
extern const qs_flag qs_source_flags[];
qseam_source qs_source_of(const qs_call *call);

/* A command with this flag also has each geometry's flag for its size, of which none is required.
 */
#define QS_GEOMETRY_FLAG                                                                           \
    {                                                                                              \
        "--geometry", NULL, QS_CHOICE,                                                             \
            .choices = qs_geometry_names,                                                          \
            .help =                                                                                \
                "fill each square of the scaffold with surface code, or make each of its qubits "  \
                "and checks a plane of it"                                                         \
    }

/* Fails if the call lacks a size that the geometry needs, or has another geometry's. */
qseam_status qs_family_of(const qs_call *call, qs_family *family, qseam_error *error);

/* --noise, --erasure, --cycles, --q and --seed. The caller sets p and the cycles. */
extern const qs_flag qs_noise_flags[];
qseam_noise qs_noise_of(const qs_call *call);

/* Fails if the call has --p, or any of those flags but --seed. */
qseam_status qs_refuse_noise_of_model(const qs_call *call, qseam_error *error);

/* Collective. The method has those of qs_method_flags that were given, unless the command has its
 * own flag of the same name. */
qseam_status qs_method_of(const qs_call *call, qseam_method *method, qseam_error *error);

/* --ranks-per-shot, --batch and --quiet, which is for whoever sets the job's callbacks. */
extern const qs_flag qs_job_flags[];
void qs_read_job_flags(const qs_call *call, qseam_job *job);

/* If the flag was given, warns that it has no effect here. */
void qs_say_ignored(const qs_call *call, const qseam_job *job, const char *flag, const char *by,
                    const char *purpose);

#endif
