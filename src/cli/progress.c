#include "cli/progress.h"

#include "base/clock.h"

#include <inttypes.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Seconds before the first line, and between lines on a terminal and in a log. */
static const double patience = 2, terminal_interval = 0.2, log_interval = 10;

typedef struct watcher {
    const char *command, *job_unit, *unit;
    bool speaks, on_terminal, line_is_open;
    double since, next_line; /* `since` is 0 before the first stint */
    uint64_t done_before;    /* as of `since` */
} watcher;

static volatile sig_atomic_t stop_requested;

static void request_stop(int number) {
    (void)number;
    stop_requested = 1;
}

static void close_line(void *context) {
    watcher *w = context;
    if (w->line_is_open)
        fputs("\r\033[K", stderr);
    w->line_is_open = false;
}

static void notice(void *context, const char *message) {
    close_line(context);
    fprintf(stderr, "qseam: %s\n", message);
}

static void warnings_only(void *context, const char *message) {
    if (strncmp(message, QS_WARNING_PREFIX, strlen(QS_WARNING_PREFIX)) == 0)
        notice(context, message);
}

void qs_print_warnings(const qs_warnings *warnings) {
    for (size_t i = 0; i < warnings->count; i++)
        fprintf(stderr, "qseam: " QS_WARNING_PREFIX "%s\n", warnings->lines[i].message);
}

static void print_line(watcher *w, uint64_t done, uint64_t total, double now) {
    double rate = (double)(done - w->done_before) / (now - w->since);
    uint64_t left = (uint64_t)((double)(total - done) / rate + 0.5);
    close_line(w);
    fprintf(stderr,
            "%s: %" PRIu64 " of %" PRIu64 " %s (%.0f%%), %.3g a second, ETA %" PRIu64
            ":%02u:%02u%s",
            w->command, done, total, w->unit, 100 * (double)done / (double)total, rate, left / 3600,
            (unsigned)(left / 60 % 60), (unsigned)(left % 60), w->on_terminal ? "" : "\n");
    w->line_is_open = w->on_terminal;
    w->next_line = now + (w->on_terminal ? terminal_interval : log_interval);
}

/* The rate counts from the first stint, as a resumed job starts with shots done. */
static bool watch(watcher *w, const char *unit, uint64_t done, uint64_t total) {
    w->unit = unit;
    double now = qs_now();
    if (done == total) {
        close_line(w);
        w->since = 0;
    } else if (w->since == 0 || done <= w->done_before) {
        w->since = now;
        w->done_before = done;
    } else if (w->speaks && now >= w->next_line) {
        print_line(w, done, total, now);
    }
    return !stop_requested;
}

static bool progress(void *context, uint64_t done, uint64_t total) {
    return watch(context, ((watcher *)context)->job_unit, done, total);
}

static bool layer_progress(void *context, uint64_t done, uint64_t total) {
    return watch(context, "layers", done, total);
}

qseam_status qs_watch_job(const qs_call *call, qseam_job *job, qseam_error *error) {
    watcher *w = qs_arena_resource(call->arena, sizeof *w, close_line);
    QS_TRY(qs_team_agree(call->ranks, qs_arena_status(call->arena, error), error));
    bool quiet = qs_given(call, "--quiet");
    *w =
        (watcher){.command = call->command->name,
                  .job_unit = call->command->progress_unit ? call->command->progress_unit : "shots",
                  .speaks = call->ranks->rank == 0 && !quiet,
                  .on_terminal = isatty(STDERR_FILENO),
                  .next_line = qs_now() + patience};
    job->context = w;
    job->progress = progress;
    job->layer_progress = layer_progress;
    job->notice = quiet ? warnings_only : notice;
    struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGTERM, &action, NULL);
    sigaction(SIGUSR1, &action, NULL);
    action.sa_flags |= SA_RESETHAND; /* a second Ctrl-C ends the process at once */
    sigaction(SIGINT, &action, NULL);
    return QSEAM_OK;
}
