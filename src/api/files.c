#include "api/arguments.h"
#include "job/agreement.h"
#include "job/decode_job.h"
#include "job/sample_job.h"

#include <stdlib.h>
#include <xxhash.h>

/* `status` is a failure if this rank's code or model is NULL, or its noise is bad. */
static qseam_status sample_file(qseam_status status, qs_subject subject, const qs_noise *noise,
                                uint64_t shots, const char *path, const qseam_job *job,
                                qseam_team *team, qseam_error *error) {
    qs_team alone = qs_team_of_one(), *world = team ? team->ranks : &alone;
    qseam_job whole_job;
    QS_TRY(qs_team_agree(world, status ? status : QS_PRESENT(path, error), error));
    QS_TRY(qs_team_agree(world, qs_job_from(job, &whole_job, error), error));
    qs_style_name style =
        subject.circuit ? qs_name_of_style(&subject.circuit->style) : (qs_style_name){""};
    const qs_argument arguments[] = {
        {"the number of shots", shots},
        {"the noise's channel", noise->channel},
        {"the noise's p", qs_bits_of(noise->p)},
        {"the noise's erasure", qs_bits_of(noise->erasure)},
        {"the noise's seed", noise->seed},
        {"the noise's cycles", noise->cycles},
        {"the noise's q", qs_bits_of(noise->q)},
        {"the noise's circuit", XXH3_64bits(style.text, strlen(style.text))}};
    QS_TRY(qs_require_same(world, arguments, QS_COUNT(arguments), error));
    QS_TRY(qs_require_same_problem(world, subject, NULL, error));
    QS_TRY(qs_agree_on_job(world, &whole_job, error));
    return qs_sample_job(subject, noise, shots, path, &whole_job, world, error);
}

qseam_status qseam_sample_file(const qseam_code *code, const qseam_noise *noise, uint64_t shots,
                               const char *path, const qseam_job *job, qseam_team *team,
                               qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_SCRATCH(scratch);
    qs_subject subject = {.code = code ? &code->code : NULL};
    qs_noise whole = {0};
    qseam_status status = QS_PRESENT(code, error);
    if (status == QSEAM_OK)
        status = qs_noise_from(&scratch, noise, &whole, &subject, error);
    return sample_file(status, subject, &whole, shots, path, job, team, error);
}

qseam_status qseam_model_sample_file(const qseam_model *model, uint64_t seed, uint64_t shots,
                                     const char *path, const qseam_job *job, qseam_team *team,
                                     qseam_error *error) {
    QS_ALLOW_NULL(error);
    return sample_file(QS_PRESENT(model, error),
                       (qs_subject){.periodic = model ? &model->model : NULL},
                       &(qs_noise){.seed = seed}, shots, path, job, team, error);
}

static qseam_status require_paths(const char *shots_path, const char *result_path,
                                  qseam_error *error) {
    QS_REQUIRE(shots_path, error);
    QS_REQUIRE(result_path, error);
    return QSEAM_OK;
}

/* `status` is a failure if this rank's code or model is NULL. All ranks then fail together. */
static qseam_status decode_file(qseam_status status, qs_subject subject, const qseam_method *method,
                                const char *shots_path, const char *result_path,
                                const qseam_job *job, qseam_team *team, char **report,
                                qseam_error *error) {
    if (report)
        *report = NULL;
    qs_team alone = qs_team_of_one(), *world = team ? team->ranks : &alone;
    qs_decoder_options options;
    qseam_job whole_job;
    QS_TRY(qs_team_agree(world, status ? status : require_paths(shots_path, result_path, error),
                         error));
    QS_TRY(qs_team_agree(world, qs_job_from(job, &whole_job, error), error));
    QS_TRY(qs_team_agree(world, qs_options_from(method, &options, error), error));
    QS_TRY(qs_require_same_problem(world, subject, &options, error));
    qs_match_resources(world, &options);
    QS_TRY(qs_agree_on_job(world, &whole_job, error));
    /* Every rank contributes to a report that any of them asks for. */
    char *text = NULL;
    status = qs_decode_job(subject, options, shots_path, result_path, &whole_job, world,
                           qs_team_any(world, report) ? &text : NULL, error);
    if (report)
        *report = text;
    else
        free(text);
    return status;
}

qseam_status qseam_decode_file(const qseam_code *code, const qseam_method *method,
                               const char *shots_path, const char *result_path,
                               const qseam_job *job, qseam_team *team, char **report,
                               qseam_error *error) {
    QS_ALLOW_NULL(error);
    return decode_file(QS_PRESENT(code, error), (qs_subject){.code = code ? &code->code : NULL},
                       method, shots_path, result_path, job, team, report, error);
}

qseam_status qseam_model_decode_file(const qseam_model *model, const qseam_method *method,
                                     const char *shots_path, const char *result_path,
                                     const qseam_job *job, qseam_team *team, char **report,
                                     qseam_error *error) {
    QS_ALLOW_NULL(error);
    return decode_file(QS_PRESENT(model, error),
                       model ? qs_subject_of_model(&model->model) : (qs_subject){0}, method,
                       shots_path, result_path, job, team, report, error);
}
