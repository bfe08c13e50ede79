#include "base/thread_team.h"

#include <sched.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* A thread waits actively for about this many microseconds, and then lets others have its core. */
enum { SPINS_BEFORE_YIELDING = 2000, CACHE_LINE = 64 };

typedef struct message {
    uint32_t from, to; /* members */
    void *data;
    size_t bytes;
} message;

typedef struct message_list {
    message *items;
    size_t count;
} message_list;

typedef struct member {
    alignas(CACHE_LINE) qs_team team;
    struct meeting *meeting;
    uint32_t thread;
    void *data; /* of the reduction or broadcast in progress */
    message_list sends, receives;
} member;

/* What a rank's threads have in common. */
typedef struct meeting {
    qs_team *ranks;
    uint32_t threads;
    member *members;
    message *remote; /* work space for thread 0 */
    alignas(CACHE_LINE) atomic_uint arrived;
    alignas(CACHE_LINE) atomic_uint generation;
} meeting;

static member *self(qs_team *team) {
    return (member *)team;
}

static void wait_for_threads(meeting *m) {
    unsigned generation = atomic_load(&m->generation);
    if (atomic_fetch_add(&m->arrived, 1) + 1 == m->threads) {
        atomic_store(&m->arrived, 0);
        atomic_store(&m->generation, generation + 1);
        return;
    }
    for (unsigned spins = 0; atomic_load(&m->generation) == generation; spins++)
        if (spins >= SPINS_BEFORE_YIELDING)
            sched_yield();
}

static void combine(qs_reduction how, void *total, const void *more, size_t count) {
    uint8_t *bytes = total;
    uint64_t *words = total;
    double *numbers = total;
    if (how == QS_XOR_BYTES)
        for (size_t i = 0; i < count; i++)
            bytes[i] ^= ((const uint8_t *)more)[i];
    else if (how == QS_SUM_UINT64)
        for (size_t i = 0; i < count; i++)
            words[i] += ((const uint64_t *)more)[i];
    else if (how == QS_MIN_UINT64)
        for (size_t i = 0; i < count; i++)
            words[i] = qs_min(words[i], ((const uint64_t *)more)[i]);
    else
        for (size_t i = 0; i < count; i++)
            if (((const double *)more)[i] > numbers[i])
                numbers[i] = ((const double *)more)[i];
}

/* Thread 0 gives the others its data, and so lets them go on. */
static void finish_collective(member *me, size_t bytes) {
    meeting *m = me->meeting;
    for (uint32_t t = 1; t < m->threads && me->thread == 0 && bytes; t++)
        memcpy(m->members[t].data, me->data, bytes);
    wait_for_threads(m);
}

static void reduce(qs_team *team, qs_reduction how, void *data, size_t count) {
    member *me = self(team);
    meeting *m = me->meeting;
    me->data = data;
    wait_for_threads(m);
    if (me->thread == 0) {
        for (uint32_t t = 1; t < m->threads; t++)
            combine(how, data, m->members[t].data, count);
        qs_team_reduce(m->ranks, how, data, count);
    }
    finish_collective(me, how == QS_XOR_BYTES ? count : 8 * count);
}

static void broadcast(qs_team *team, uint32_t root, void *data, size_t bytes) {
    member *me = self(team);
    meeting *m = me->meeting;
    me->data = data;
    wait_for_threads(m);
    if (me->thread == 0) {
        if (root / m->threads == m->ranks->rank && root % m->threads && bytes)
            memcpy(data, m->members[root % m->threads].data, bytes);
        qs_team_broadcast(m->ranks, root / m->threads, data, bytes);
    }
    finish_collective(me, bytes);
}

static void send_to(qs_team *team, uint32_t peer, const void *data, size_t bytes) {
    message_list *list = &self(team)->sends;
    list->items[list->count++] = (message){team->rank, peer, (void *)data, bytes};
}

static void receive_from(qs_team *team, uint32_t peer, void *data, size_t bytes) {
    message_list *list = &self(team)->receives;
    list->items[list->count++] = (message){peer, team->rank, data, bytes};
}

static bool is_here(const meeting *m, uint32_t number) {
    return number / m->threads == m->ranks->rank;
}

static int compare_messages(const void *left, const void *right) {
    const message *a = left, *b = right;
    if (a->from != b->from)
        return a->from < b->from ? -1 : 1;
    return (a->to > b->to) - (a->to < b->to);
}

/* MPI matches two ranks' messages in the order in which they start, so both sort them alike. */
static void post_remote_messages(meeting *m) {
    size_t count = 0;
    for (uint32_t t = 0; t < m->threads; t++) {
        const message_list *lists[] = {&m->members[t].sends, &m->members[t].receives};
        for (unsigned list = 0; list < QS_COUNT(lists); list++)
            for (size_t i = 0; i < lists[list]->count; i++)
                if (!is_here(m, lists[list]->items[i].from) ||
                    !is_here(m, lists[list]->items[i].to))
                    m->remote[count++] = lists[list]->items[i];
    }
    qsort(m->remote, count, sizeof *m->remote, compare_messages);
    for (size_t i = 0; i < count; i++) {
        message one = m->remote[i];
        if (is_here(m, one.from)) {
            m->ranks->transport->send(m->ranks, one.to / m->threads, one.data, one.bytes);
            m->ranks->bytes_sent += one.bytes;
        } else {
            m->ranks->transport->receive(m->ranks, one.from / m->threads, one.data, one.bytes);
        }
    }
}

static void copy_from_sender(const meeting *m, message wanted) {
    const message_list *sends = &m->members[wanted.from % m->threads].sends;
    for (size_t i = 0; i < sends->count; i++)
        if (sends->items[i].to == wanted.to)
            memcpy(wanted.data, sends->items[i].data, sends->items[i].bytes);
}

static void wait_for_messages(qs_team *team) {
    member *me = self(team);
    meeting *m = me->meeting;
    double waited = me->thread == 0 ? m->ranks->waiting_seconds : 0;
    wait_for_threads(m);
    if (me->thread == 0)
        post_remote_messages(m);
    for (size_t i = 0; i < me->receives.count; i++)
        if (is_here(m, me->receives.items[i].from))
            copy_from_sender(m, me->receives.items[i]);
    if (me->thread == 0)
        qs_team_wait(m->ranks);
    wait_for_threads(m);
    if (me->thread == 0)
        team->waiting_seconds += m->ranks->waiting_seconds - waited;
    me->sends.count = me->receives.count = 0;
}

static const qs_transport transport = {reduce, broadcast, send_to, receive_from,
                                       .wait = wait_for_messages};

qseam_status qs_thread_teams_new(qs_arena *arena, qs_team *ranks, uint32_t threads,
                                 qs_team ***teams, qseam_error *error) {
    *teams = QS_NEW(arena, qs_team *, threads);
    QS_TRY(qs_arena_status(arena, error));
    (*teams)[0] = ranks;
    if (threads == 1)
        return QSEAM_OK;
    size_t size = (size_t)ranks->size * threads, most_remote = 2 * (size - threads) * threads;
    meeting *m = QS_NEW(arena, meeting, 1);
    member *members = QS_NEW(arena, member, threads);
    message *messages = QS_NEW(arena, message, most_remote + 2 * size * threads);
    QS_TRY(qs_arena_status(arena, error));
    *m = (meeting){ranks, threads, members, .remote = messages};
    for (uint32_t t = 0; t < threads; t++) {
        message *own = messages + most_remote + 2 * size * t;
        members[t] = (member){{ranks->rank * threads + t, (uint32_t)size, .transport = &transport},
                              m,
                              t,
                              .sends = {own, 0},
                              .receives = {own + size, 0}};
        (*teams)[t] = &members[t].team;
    }
    return most_remote ? ranks->transport->allow_messages(ranks, most_remote, error) : QSEAM_OK;
}
