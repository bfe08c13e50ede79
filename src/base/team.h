/* A team is the ranks that work on something together.
 *
 * The decoder talks through this interface alone, and mpi/ implements it. A team of one needs no
 * transport, and so no MPI. Every function here is collective unless it says otherwise. */
#ifndef QS_BASE_TEAM_H
#define QS_BASE_TEAM_H

#include "base/route.h"
#include "base/word_list.h"

typedef enum qs_reduction {
    QS_XOR_BYTES,
    QS_SUM_UINT64,
    QS_MIN_UINT64,
    QS_MAX_DOUBLE,
} qs_reduction;

enum { QS_MAX_UNANNOUNCED = INT32_MAX };

typedef struct qs_team qs_team;

typedef struct qs_transport {
    void (*reduce)(qs_team *team, qs_reduction how, void *data, size_t count);
    void (*broadcast)(qs_team *team, uint32_t root, void *data, size_t bytes);
    void (*send)(qs_team *team, uint32_t peer, const void *data, size_t bytes);
    /* The message may be shorter than `most_bytes`. */
    void (*receive)(qs_team *team, uint32_t peer, void *data, size_t most_bytes);
    void (*wait)(qs_team *team);
    /* An unannounced message is one whose receiver knows neither its sender nor its length.
     * `send_unannounced` starts to send one, and `wait` completes that. `receive_unannounced`
     * blocks until one has arrived from any rank, and returns its length in bytes. */
    void (*send_unannounced)(qs_team *team, uint32_t peer, const void *data, size_t bytes);
    size_t (*receive_unannounced)(qs_team *team, void *data, size_t most_bytes);
    /* Local. At first one message to and from each peer may be in flight. This allows `count`. */
    qseam_status (*allow_messages)(qs_team *team, size_t count, qseam_error *error);
} qs_transport;

struct qs_team {
    uint32_t rank, size;
    const qs_transport *transport;
    uint64_t bytes_sent; /* to neighbours and into collectives */
    /* How often this rank has waited for others, in a collective or for messages, and how long. */
    uint64_t exchanges;
    double waiting_seconds;
};

static inline qs_team qs_team_of_one(void) {
    return (qs_team){.size = 1};
}

/* Gives every rank the status and message of the lowest rank that failed. A rank must pass any
 * local failure through this before its next collective call. */
qseam_status qs_team_agree(qs_team *team, qseam_status status, qseam_error *error);

/* Whether the condition holds on some rank. */
bool qs_team_any(qs_team *team, bool condition);

/* Combines `count` values in place, on every rank. */
void qs_team_reduce(qs_team *team, qs_reduction how, void *data, size_t count);

/* Replaces each value by the largest that any rank has in its place. */
void qs_team_take_largest(qs_team *team, uint64_t *values, size_t count);

void qs_team_broadcast(qs_team *team, uint32_t root, void *data, size_t bytes);

/* Gives every rank the list of rank 0. The others' memory is from the arena. */
qseam_status qs_broadcast_words(qs_arena *arena, qs_team *team, qs_word_list *words,
                                qseam_error *error);

/* Starts one message to and from each neighbour on the route; only they take part. The buffers
 * belong to the transport until qs_team_wait. One exchange may be in flight at a time. */
void qs_team_exchange(qs_team *team, const qs_route *route, size_t item_bytes, const void *outgoing,
                      void *incoming);

void qs_team_wait(qs_team *team);

#endif
