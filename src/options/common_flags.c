#include "options/common_flags.h"

#include "code/geometry.h"

#include <string.h>

const qs_flag qs_source_flags[] = {
    {"--scaffold", "SPEC_OR_FILE", QS_INPUT,
     .help = "a scaffold by name, or a file with both check matrices"},
    {"--hx", "FILE", QS_INPUT, .help = "the X checks, with --hz in place of --scaffold"},
    {"--hz", "FILE", QS_INPUT, .help = "the Z checks"},
    {"--lx", "FILE", QS_INPUT,
     .help = "your own X logicals, so that predictions are in their basis"},
    {"--lz", "FILE", QS_INPUT, .help = "your own Z logicals"},
    {"--alist", "rows|columns", QS_TEXT,
     .help = "what alist files list first, where either would make a code"},
    {0}};

qseam_source qs_source_of(const qs_call *call) {
    qseam_source source = QSEAM_SOURCE_DEFAULTS;
    source.scaffold = qs_text(call, "--scaffold");
    source.hx = qs_text(call, "--hx");
    source.hz = qs_text(call, "--hz");
    source.lx = qs_text(call, "--lx");
    source.lz = qs_text(call, "--lz");
    source.alist = qs_text(call, "--alist");
    return source;
}

qseam_status qs_family_of(const qs_call *call, qs_family *family, qseam_error *error) {
    *family = qs_choice(call, "--geometry");
    const qs_geometry *chosen = qs_geometry_of(*family);
    for (qs_family other = 0; other < QS_FAMILIES; other++) {
        const char *flag = qs_geometry_of(other)->size_flag;
        /* A code that is not subdivided has L = 1, and a call may say so. */
        if (other != *family && qs_given(call, flag) &&
            (other != QS_SUBDIVIDED || strcmp(qs_text(call, flag), "1") != 0))
            return QS_BAD_INPUT(error, "%s is for --geometry %s; the size of a %s is its %s", flag,
                                qs_geometry_names[other], chosen->noun, chosen->size_flag);
    }
    if (!qs_text(call, chosen->size_flag))
        return QS_BAD_INPUT(error, "%s is missing (the size of a %s)", chosen->size_flag,
                            chosen->noun);
    return QSEAM_OK;
}

const qs_flag qs_noise_flags[] = {
    {"--noise", NULL, QS_CHOICE, .choices = qs_channel_names,
     .help = "X flips, Z flips, both independently, or X, Y and Z at p/3 each"},
    {"--erasure", "E", QS_REAL, .most = 1, .fallback = "0",
     .help = "the chance that a qubit is erased, and gets a uniformly random Pauli"},
    {"--cycles", "T", QS_WHOLE, .most = QS_MAX_CYCLES, .fallback = "0",
     .help = "measure all checks this many times with noise, and then once without"},
    {"--q", "Q", QS_REAL, .most = 1,
     .help = "the chance of a wrong outcome in those cycles; by default p"},
    {"--circuit", "RATES", QS_TEXT,
     .help = "measure the checks with a noisy circuit, whose rates are multiples of p: uniform, "
             "si1000, or changes such as si1000,measure=3. It needs --cycles, and --noise x keeps "
             "the Z logicals, or --noise z the X logicals"},
    {"--seed", "S", QS_WHOLE, .most = 0x1p64, .fallback = "0",
     .help = "a shot's noise depends on this and the shot's number alone"},
    {0}};

qseam_noise qs_noise_of(const qs_call *call) {
    qseam_noise noise = QSEAM_NOISE_DEFAULTS;
    noise.channel = qs_text(call, "--noise");
    noise.erasure = qs_real(call, "--erasure");
    noise.circuit = qs_text(call, "--circuit");
    noise.seed = qs_whole(call, "--seed");
    if (qs_given(call, "--q"))
        noise.q = qs_real(call, "--q");
    return noise;
}

qseam_status qs_refuse_noise_of_model(const qs_call *call, qseam_error *error) {
    static const char *const names[] = {"--p",      "--noise", "--erasure",
                                        "--cycles", "--q",     "--circuit"};
    for (size_t i = 0; i < QS_COUNT(names); i++)
        if (qs_given(call, names[i]))
            return QS_BAD_INPUT(error, "%s is for codes; a model's errors have their own chances",
                                names[i]);
    return QSEAM_OK;
}

qseam_status qs_method_of(const qs_call *call, qseam_method *method, qseam_error *error) {
    const char *text = "";
    for (size_t i = 0; i < call->flag_count; i++)
        QS_EACH_OPTION (option) {
            if (call->flags[i] != &option->flag || !call->given[i] || !text)
                continue;
            if (strpbrk(call->given[i], " \t\n"))
                return QS_BAD_INPUT(error, "%s is '%s'; expected no spaces", option->flag.name,
                                    call->given[i]);
            text =
                qs_arena_format(call->arena, "%s %s=%s", text, option->flag.name, call->given[i]);
        }
    *method = (qseam_method)QSEAM_METHOD_DEFAULTS;
    method->decoder = NULL;
    method->options = text;
    return qs_team_agree(call->ranks, qs_arena_status(call->arena, error), error);
}

const qs_flag qs_job_flags[] = {
    {"--ranks-per-shot", "N", QS_WHOLE, .least = 1, .most = INT32_MAX,
     .help = "split each shot over groups of N ranks; by default chosen from the memory needed and "
             "the number of shots"},
    {"--batch", "N", QS_WHOLE, .least = 1, .most = QS_MAX_BATCH,
     .help = "the most shots that a group takes at once; by default chosen to fit the cache"},
    {"--quiet", NULL, QS_SWITCH, .alias = "-q",
     .help = "print no progress and no notices, but still any warnings"},
    {0}};

void qs_read_job_flags(const qs_call *call, qseam_job *job) {
    if (qs_given(call, "--ranks-per-shot"))
        job->ranks_per_shot = qs_whole(call, "--ranks-per-shot");
    if (qs_given(call, "--batch"))
        job->batch = qs_whole(call, "--batch");
    job->force |= qs_given(call, "--force");
}

void qs_say_ignored(const qs_call *call, const qseam_job *job, const char *flag, const char *by,
                    const char *purpose) {
    qseam_error line;
    qs_error_set(&line, QS_WARNING_PREFIX "%s ignores %s; it is for %s", by, flag, purpose);
    if (qs_given(call, flag) && call->ranks->rank == 0 && job->notice)
        job->notice(job->context, line.message);
}
