#include "cli/flags.h"

#include "api/handles.h"
#include "cli/progress.h"
#include "formats/dem/dem.h"

#include <unistd.h>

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

const qs_flag qs_noise_flags[] = {
    {"--noise", NULL, QS_CHOICE, .choices = qs_channel_names,
     .help = "X flips, Z flips, both independently, or X, Y and Z at p/3 each"},
    {"--erasure", "E", QS_REAL, .most = 1, .fallback = "0",
     .help = "the chance that a qubit is erased, and gets a uniformly random Pauli"},
    {"--cycles", "T", QS_WHOLE, .most = QS_MAX_CYCLES, .fallback = "0",
     .help = "measure all checks this many times with noise, and then once without"},
    {"--q", "Q", QS_REAL, .most = 1,
     .help = "the chance of a wrong outcome in those cycles; by default p"},
    {"--seed", "S", QS_WHOLE, .most = 0x1p64, .fallback = "0",
     .help = "a shot's noise depends on this and the shot's number alone"},
    {0}};

qseam_noise qs_noise_of(const qs_call *call) {
    qseam_noise noise = QSEAM_NOISE_DEFAULTS;
    noise.channel = qs_text(call, "--noise");
    noise.erasure = qs_real(call, "--erasure");
    noise.seed = qs_whole(call, "--seed");
    if (qs_given(call, "--q"))
        noise.q = qs_real(call, "--q");
    return noise;
}

const qs_flag qs_method_flags[] = {
    {"--patch", NULL, QS_CHOICE, .choices = qs_patch_names,
     .help = "the decoder of patches, in staged and belief"},
    {"--outer", NULL, QS_CHOICE, .choices = qs_outer_names,
     .help = "the decoder of the scaffold, in staged and belief"},
    {"--rounds", "N", QS_WHOLE, .most = QS_MAX_ROUNDS, .fallback = "10",
     .help = "rounds of sum-product in belief and global; global also takes 0"},
    {"--tries", "K", QS_WHOLE, .least = 1, .most = QS_MAX_TRIES, .fallback = "1",
     .help = "global decodes each shot this many times, and keeps the likeliest pieces"},
    {"--window", "C", QS_WHOLE, .least = 1, .most = QS_MAX_WINDOW,
     .help = "global commits this many layers of a long shot at a time; the default depends on the "
             "code"},
    {"--buffer", "B", QS_WHOLE, .most = QS_MAX_WINDOW,
     .help = "global looks this many layers beyond its --window; the default depends on the code"},
    {"--threads", "N", QS_WHOLE, .least = 1, .most = QS_MAX_THREADS, .fallback = "1",
     .help = "threads for each rank"},
    {"--isa", "NAME", QS_TEXT,
     .help = "portable, avx2 or avx512; by default $QSEAM_ISA, or else the widest that the "
             "processor has"},
    {0}};

qseam_method qs_method_of(const qs_call *call) {
    qseam_method method = QSEAM_METHOD_DEFAULTS;
    method.patch = qs_text(call, "--patch");
    method.outer = qs_text(call, "--outer");
    method.rounds = qs_whole(call, "--rounds");
    method.tries = qs_whole(call, "--tries");
    if (qs_given(call, "--window"))
        method.window = (int64_t)qs_whole(call, "--window");
    if (qs_given(call, "--buffer"))
        method.buffer = (int64_t)qs_whole(call, "--buffer");
    method.threads = qs_whole(call, "--threads");
    method.isa = qs_text(call, "--isa");
    return method;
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

qseam_status qs_job_of(const qs_call *call, qseam_job *job, qseam_error *error) {
    *job = (qseam_job)QSEAM_JOB_DEFAULTS;
    job->ranks_per_shot = qs_whole(call, "--ranks-per-shot");
    job->batch = qs_whole(call, "--batch");
    job->force = qs_given(call, "--force");
    return qs_watch_job(call, job, error);
}

void qs_say_ignored(const qs_call *call, const qseam_job *job, const char *flag, const char *by,
                    const char *purpose) {
    qseam_error line;
    qs_error_set(&line, "%s ignores %s; it is for %s", by, flag, purpose);
    if (qs_given(call, flag) && call->ranks->rank == 0)
        job->notice(job->context, line.message);
}

void qs_say_unused_method_flags(const qs_call *call, const qseam_job *job,
                                const bool used[QS_USUAL_DECODER], bool has_cycles) {
    const char *const for_cycles[] = {"--q", "--window", "--buffer"};
    const char *by = used[QS_GLOBAL]   ? "the global decoder"
                     : used[QS_BELIEF] ? "the belief decoder"
                                       : "the staged decoder";
    if (!used[QS_BELIEF] && !used[QS_GLOBAL])
        qs_say_ignored(call, job, "--rounds", by, "--decoder belief or global");
    if (!used[QS_GLOBAL])
        qs_say_ignored(call, job, "--tries", by, "--decoder global");
    if (!used[QS_STAGED] && !used[QS_BELIEF]) {
        qs_say_ignored(call, job, "--patch", by, "--decoder staged or belief");
        qs_say_ignored(call, job, "--outer", by, "--decoder staged or belief");
    }
    for (size_t i = 0; i < QS_COUNT(for_cycles) && !has_cycles; i++)
        qs_say_ignored(call, job, for_cycles[i], "this run", "a code's shots with noisy cycles");
}

qseam_status qs_model_of(const qs_call *call, const char *path, const qseam_model **model,
                         qseam_error *error) {
    qseam_model *handle = QS_NEW(call->arena, qseam_model, 1);
    *model = handle;
    QS_TRY(qs_team_agree(call->ranks, qs_arena_status(call->arena, error), error));
    return qs_dem_read_together(call->arena, call->ranks, path, &handle->model, error);
}

static void free_code(void *slot) {
    qseam_code_free(*(qseam_code **)slot);
}

qseam_status qs_code_of(const qs_call *call, const qseam_code **code, qseam_error *error) {
    qseam_code **slot = qs_arena_resource(call->arena, sizeof(qseam_code *), free_code);
    const char *path = qs_text(call, "CODE");
    qseam_status status =
        slot ? qseam_code_load(path, slot, error) : qs_arena_status(call->arena, error);
    *code = slot ? *slot : NULL;
    if (status == QSEAM_BAD_INPUT && !qs_is_read_once(path) && access(path, R_OK) == 0 &&
        qs_is_dem_file(path))
        status = QS_BAD_INPUT(error,
                              "%s is not an HDF5 file. It looks like one of Stim's, but %s needs a "
                              "code file from `qseam build`",
                              path, call->command->name);
    return qs_team_agree(call->ranks, status, error);
}
