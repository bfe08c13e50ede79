#include "base/threads.h"

#include <pthread.h>
#include <string.h>

typedef struct shared_call {
    qs_thread_work *work;
    void *context;
    pthread_mutex_t gate; /* held until it is known whether all threads have started */
    bool cancelled;
} shared_call;

typedef struct worker {
    shared_call *call;
    uint32_t number;
    pthread_t thread;
    qseam_status status;
    qseam_error error;
} worker;

static void *run_worker(void *argument) {
    worker *self = argument;
    pthread_mutex_lock(&self->call->gate);
    pthread_mutex_unlock(&self->call->gate);
    if (!self->call->cancelled)
        self->status = self->call->work(self->call->context, self->number, &self->error);
    return NULL;
}

qseam_status qs_run_on_threads(qs_team *team, uint32_t count, qs_thread_work *work, void *context,
                               qseam_error *error) {
    if (count == 1)
        return qs_team_agree(team, work(context, 0, error), error);
    QS_SCRATCH(scratch);
    shared_call call = {work, context, .gate = PTHREAD_MUTEX_INITIALIZER};
    worker *workers = QS_NEW(&scratch, worker, count);
    qseam_status status = qs_arena_status(&scratch, error);
    uint32_t started = 1;
    pthread_mutex_lock(&call.gate);
    while (status == QSEAM_OK && started < count) {
        workers[started] = (worker){&call, .number = started};
        int cause = pthread_create(&workers[started].thread, NULL, run_worker, &workers[started]);
        if (cause)
            status = QS_FAILED(error, "could start only %u of %u threads: %s", started, count,
                               strerror(cause));
        else
            started++;
    }
    status = qs_team_agree(team, status, error);
    call.cancelled = status != QSEAM_OK;
    pthread_mutex_unlock(&call.gate);

    if (!call.cancelled)
        status = work(context, 0, error);
    for (uint32_t i = 1; i < started; i++) {
        pthread_join(workers[i].thread, NULL);
        if (status == QSEAM_OK && workers[i].status != QSEAM_OK) {
            status = workers[i].status;
            *error = workers[i].error;
        }
    }
    return qs_team_agree(team, status, error);
}
