#include "api/study.h"

#include "api/arguments.h"
#include "job/agreement.h"
#include "study/estimate.h"
#include "study/simulate.h"

#include <stdlib.h>
#include <xxhash.h>

static qseam_status read_flags(qs_call *call, const char *const *flags, qseam_error *error) {
    qseam_status status = QS_PRESENT(flags, error);
    QS_TRY(qs_team_agree(call->ranks, status ? status : qs_call_parse(call, flags, error), error));
    qs_argument words = {.name = "the flags"};
    for (size_t i = 0; i < call->flag_count; i++) {
        /* Ranks may know one file by different paths. */
        bool is_path = call->flags[i]->kind == QS_INPUT || call->flags[i]->kind == QS_OUTPUT;
        const char *word = !call->given[i] ? "" : is_path ? "a path" : call->given[i];
        words.value = XXH3_64bits_withSeed(word, strlen(word), words.value);
    }
    return qs_require_same(call->ranks, &words, 1, error);
}

qseam_status qs_run_study(const qs_command *command, qs_study *study, const char *const *flags,
                          const qseam_job *job, qseam_team *team, char **report,
                          qseam_error *error) {
    QS_ALLOW_NULL(error);
    QS_SCRATCH(arena);
    if (report)
        *report = NULL;
    qs_team alone = qs_team_of_one();
    qs_call call = qs_call_of(command);
    call.arena = &arena;
    call.team = team;
    call.ranks = team ? team->ranks : &alone;
    qseam_job whole_job;
    QS_TRY(read_flags(&call, flags, error));
    QS_TRY(qs_team_agree(call.ranks, qs_job_from(job, &whole_job, error), error));
    qs_read_job_flags(&call, &whole_job);
    QS_TRY(qs_agree_on_job(call.ranks, &whole_job, error));
    json_auto_t *facts = NULL;
    QS_TRY(study(&call, &whole_job, &facts, error));
    char *text = report ? json_dumps(facts, JSON_INDENT(2) | JSON_REAL_PRECISION(15)) : NULL;
    qseam_status status = qs_team_agree(
        call.ranks, report && !text ? QS_FAILED(error, "out of memory") : QSEAM_OK, error);
    if (report && status == QSEAM_OK)
        *report = text;
    else
        free(text);
    return status;
}

static qseam_status simulate(const qs_call *call, const qseam_job *job, json_t **report,
                             qseam_error *error) {
    qs_simulation simulation;
    QS_TRY(qs_simulation_start(call, job, &simulation, error));
    return qs_simulation_run(&simulation, report, error);
}

qseam_status qseam_simulate(const char *const *flags, const qseam_job *job, qseam_team *team,
                            char **report, qseam_error *error) {
    static const qs_command command = {.flag_lists = {qs_simulate_flags, QS_SWEEP_FLAG_LISTS}};
    return qs_run_study(&command, simulate, flags, job, team, report, error);
}

static qseam_status estimate(const qs_call *call, const qseam_job *job, json_t **report,
                             qseam_error *error) {
    qs_estimation estimation;
    QS_TRY(qs_estimation_start(call, job, &estimation, error));
    return qs_estimation_run(&estimation, report, error);
}

qseam_status qseam_estimate(const char *const *flags, const qseam_job *job, qseam_team *team,
                            char **report, qseam_error *error) {
    static const qs_command command = {.flag_lists = {qs_estimate_flags, QS_SWEEP_FLAG_LISTS}};
    return qs_run_study(&command, estimate, flags, job, team, report, error);
}
