/* Handlers belong to the whole process, so to block a signal and restore its handler afterwards is
 * not enough: meanwhile the kernel gives the signal to some other thread, such as one of MPI's or
 * numpy's, and the library's handler swallows it there, or crashes.
 *
 * So the call runs as the child of posix_spawn does, in a task that shares our memory but has its
 * own table of handlers, while the calling thread sleeps. Nothing is copied, so unlike fork this is
 * quick in a large process, and safe for the memory that MPI has registered. */
#include "base/signal_guard.h"

#include "base/integers.h"

#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <sys/mman.h>
#include <sys/wait.h>

enum { STACK_BYTES = 8 << 20 };

typedef struct task {
    void (*call)(void *context);
    void *context;
    bool started, finished;
} task;

static int run(void *argument) {
    task *t = argument;
    t->started = true;
    t->call(t->context);
    t->finished = true;
    return 0;
}

static void run_with_own_handlers(task *t) {
    char *stack = mmap(NULL, STACK_BYTES, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
    if (stack == MAP_FAILED)
        return;
    /* The flags name no signal for the task's end, so the program sees no SIGCHLD. */
    pid_t child = clone(run, stack + STACK_BYTES, CLONE_VM | CLONE_VFORK, t);
    if (child > 0)
        waitpid(child, NULL, __WALL);
    munmap(stack, STACK_BYTES);
}

/* The fallback if the task cannot be made: at the limit on processes, or under an emulator. */
static void run_and_restore_handlers(task *t) {
    const int replaced[] = {SIGINT, SIGTERM, SIGABRT};
    struct sigaction handlers[QS_COUNT(replaced)];
    for (unsigned i = 0; i < QS_COUNT(replaced); i++)
        sigaction(replaced[i], NULL, &handlers[i]);
    run(t);
    for (unsigned i = 0; i < QS_COUNT(replaced); i++)
        sigaction(replaced[i], &handlers[i], NULL);
}

qseam_status qs_call_keeping_handlers(const char *library, void (*call)(void *context),
                                      void *context, qseam_error *error) {
    /* The task inherits this mask, so it ignores a signal that is sent to the whole job. METIS
     * raises SIGABRT to leave a call that ran out of memory. */
    sigset_t blocked, before;
    sigfillset(&blocked);
    sigdelset(&blocked, SIGABRT);
    pthread_sigmask(SIG_BLOCK, &blocked, &before);
    task t = {.call = call, .context = context};
    run_with_own_handlers(&t);
    if (!t.started)
        run_and_restore_handlers(&t);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return t.finished ? QSEAM_OK : QS_FAILED(error, "%s crashed, or was killed", library);
}
