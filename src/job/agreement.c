#include "job/agreement.h"

#include <stdio.h>
#include <xxhash.h>

enum { AT_ONCE = 8 };

qseam_status qs_require_same(qs_team *team, const qs_argument *arguments, size_t count,
                             qseam_error *error) {
    for (size_t first = 0; first < count && team->size > 1; first += AT_ONCE) {
        /* The least complement gives the greatest value, so one reduction finds both extremes. */
        uint64_t least[AT_ONCE][2];
        size_t some = qs_min(AT_ONCE, count - first);
        for (size_t i = 0; i < some; i++) {
            least[i][0] = arguments[first + i].value;
            least[i][1] = ~arguments[first + i].value;
        }
        qs_team_reduce(team, QS_MIN_UINT64, least, 2 * some);
        for (size_t i = 0; i < some; i++)
            if (least[i][0] != ~least[i][1])
                return QS_BAD_INPUT(error, "the ranks differ in %s; all must give the same",
                                    arguments[first + i].name);
    }
    return QSEAM_OK;
}

static uint64_t hash_of(const char *text) {
    return XXH3_64bits(text, strlen(text));
}

qseam_status qs_require_same_problem(qs_team *team, qs_subject subject,
                                     const qs_decoder_options *options, qseam_error *error) {
    if (team->size == 1)
        return QSEAM_OK;
    const qs_argument same_subject = {subject.code ? "the code" : "the model",
                                      hash_of(qs_subject_id(subject))};
    QS_TRY(qs_require_same(team, &same_subject, 1, error));
    QS_EACH_OPTION (option) {
        if (!options || option->is_resource)
            continue;
        char name[64];
        snprintf(name, sizeof name, "the %s", option->noun ? option->noun : qs_option_name(option));
        qs_option_value value = qs_option_get(option, options);
        qs_argument argument = {name, value.word ? hash_of(value.word) : qs_bits_of(value.number)};
        /* Where the default varies, its first choice is not the same as none. */
        argument.value += option->flag.default_varies && options->given & qs_option_bit(option);
        QS_TRY(qs_require_same(team, &argument, 1, error));
    }
    return QSEAM_OK;
}

qseam_status qs_agree_on_job(qs_team *team, qseam_job *job, qseam_error *error) {
    job->flips = qs_team_any(team, job->flips);
    job->verify = qs_team_any(team, job->verify);
    job->confidence = qs_team_any(team, job->confidence);
    job->weights = qs_team_any(team, job->weights);
    job->list_failures = qs_team_any(team, job->list_failures);
    const qs_argument arguments[] = {{"the job's ranks_per_shot", job->ranks_per_shot},
                                     {"the job's batch", job->batch},
                                     {"the job's resume", job->resume}};
    return qs_require_same(team, arguments, QS_COUNT(arguments), error);
}
