#include "api/agreement.h"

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

qseam_status qs_require_same_problem(qs_team *team, qs_subject subject,
                                     const qs_decoder_options *options, qseam_error *error) {
    const qs_decoder_options *o = options ? options : &(qs_decoder_options){0};
    const char *id = qs_subject_id(subject);
    const qs_argument arguments[] = {
        {subject.code ? "the code" : "the model", XXH3_64bits(id, strlen(id))},
        {"the decoder", o->kind},
        {"the patch decoder", o->patch},
        {"the outer decoder", o->outer},
        {"p", qs_bits_of(o->p)},
        {"the rounds", o->rounds},
        {"the noise", o->has_channel + o->channel},
        {"q", qs_bits_of(o->q)},
        {"the tries", o->tries},
        {"the window", (uint64_t)o->window},
        {"the buffer", (uint64_t)o->buffer}};
    return qs_require_same(team, arguments, QS_COUNT(arguments), error);
}

qseam_status qs_agree_on_job(qs_team *team, qseam_job *job, qseam_error *error) {
    job->flips = qs_team_any(team, job->flips);
    job->verify = qs_team_any(team, job->verify);
    job->confidence = qs_team_any(team, job->confidence);
    const qs_argument arguments[] = {{"the job's ranks_per_shot", job->ranks_per_shot},
                                     {"the job's batch", job->batch},
                                     {"the job's resume", job->resume}};
    return qs_require_same(team, arguments, QS_COUNT(arguments), error);
}
