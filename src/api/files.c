#include "api/arguments.h"
#include "job/decode_job.h"
#include "job/sample_job.h"

qseam_status qseam_sample_file(const qseam_code *code, const qseam_noise *noise, uint64_t shots,
                               const char *path, const qseam_job *job, qseam_team *team,
                               qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_REQUIRE(code, error);
    QS_REQUIRE(path, error);
    qs_team alone = qs_team_of_one();
    qs_noise model;
    qseam_job whole_job;
    QS_TRY(qs_noise_from(noise, &model, error));
    QS_TRY(qs_job_from(job, &whole_job, error));
    return qs_sample_job(&code->code, &model, shots, path, &whole_job, team ? team->ranks : &alone,
                         error);
}

qseam_status qseam_decode_file(const qseam_code *code, const qseam_method *method,
                               const char *shots_path, const char *result_path,
                               const qseam_job *job, qseam_team *team, char **report,
                               qseam_error *error) {
    QS_ALLOW_NULL(error);
    if (report)
        *report = NULL;
    QS_REQUIRE(code, error);
    QS_REQUIRE(shots_path, error);
    QS_REQUIRE(result_path, error);
    qs_team alone = qs_team_of_one(), *world = team ? team->ranks : &alone;
    qs_decoder_options options;
    qseam_job whole_job;
    QS_TRY(qs_job_from(job, &whole_job, error));
    QS_TRY(qs_team_agree(world, qs_options_from(method, &options, error), error));
    return qs_decode_job(&code->code, options, shots_path, result_path, &whole_job, world, report,
                         error);
}
