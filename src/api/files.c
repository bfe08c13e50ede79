#include "api/arguments.h"
#include "job/agreement.h"
#include "job/decode_job.h"
#include "job/sample_job.h"

#include <stdlib.h>

static qseam_status require_sampling(const qseam_code *code, const char *path, qseam_error *error) {
    QS_REQUIRE(code, error);
    QS_REQUIRE(path, error);
    return QSEAM_OK;
}

qseam_status qseam_sample_file(const qseam_code *code, const qseam_noise *noise, uint64_t shots,
                               const char *path, const qseam_job *job, qseam_team *team,
                               qseam_error *error) {
    QS_ALLOW_NULL(error);
    qs_team alone = qs_team_of_one(), *world = team ? team->ranks : &alone;
    qs_noise model = {0};
    qseam_job whole_job;
    QS_TRY(qs_team_agree(world, require_sampling(code, path, error), error));
    QS_TRY(qs_team_agree(world, qs_noise_from(noise, &model, error), error));
    QS_TRY(qs_team_agree(world, qs_job_from(job, &whole_job, error), error));
    const qs_argument arguments[] = {
        {"the number of shots", shots},         {"the noise's channel", model.channel},
        {"the noise's p", qs_bits_of(model.p)}, {"the noise's erasure", qs_bits_of(model.erasure)},
        {"the noise's seed", model.seed},       {"the noise's cycles", model.cycles},
        {"the noise's q", qs_bits_of(model.q)}};
    QS_TRY(qs_require_same(world, arguments, QS_COUNT(arguments), error));
    QS_TRY(qs_require_same_problem(world, (qs_subject){.code = &code->code}, NULL, error));
    QS_TRY(qs_agree_on_job(world, &whole_job, error));
    return qs_sample_job(&code->code, &model, shots, path, &whole_job, world, error);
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
                       (qs_subject){.stored = model ? &model->model : NULL}, method, shots_path,
                       result_path, job, team, report, error);
}
