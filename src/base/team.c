#include "base/team.h"

qseam_status qs_team_agree(qs_team *team, qseam_status status, qseam_error *error) {
    uint64_t first = status == QSEAM_OK ? UINT64_MAX : (uint64_t)team->rank << 8 | status;
    qs_team_reduce(team, QS_MIN_UINT64, &first, 1);
    if (first == UINT64_MAX)
        return QSEAM_OK;
    qs_team_broadcast(team, (uint32_t)(first >> 8), error, sizeof *error);
    return (qseam_status)(first & 0xFF);
}

bool qs_team_any(qs_team *team, bool condition) {
    uint64_t ranks = condition;
    qs_team_reduce(team, QS_SUM_UINT64, &ranks, 1);
    return ranks > 0;
}

void qs_team_reduce(qs_team *team, qs_reduction how, void *data, size_t count) {
    if (team->size == 1)
        return;
    team->bytes_sent += how == QS_XOR_BYTES ? count : 8 * count;
    team->transport->reduce(team, how, data, count);
}

static void invert(uint64_t *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        values[i] = ~values[i];
}

void qs_team_take_largest(qs_team *team, uint64_t *values, size_t count) {
    invert(values, count);
    qs_team_reduce(team, QS_MIN_UINT64, values, count);
    invert(values, count);
}

void qs_team_broadcast(qs_team *team, uint32_t root, void *data, size_t bytes) {
    if (team->size == 1)
        return;
    team->bytes_sent += team->rank == root ? bytes : 0;
    team->transport->broadcast(team, root, data, bytes);
}

/* Where the message that starts at `first` ends. */
static size_t message_end(const qs_leg *leg, size_t first) {
    size_t end = first;
    while (end < leg->count && leg->transfers[end].peer == leg->transfers[first].peer)
        end++;
    return end;
}

void qs_team_exchange(qs_team *team, const qs_route *route, size_t item_bytes, const void *outgoing,
                      void *incoming) {
    for (size_t first = 0, end = 0; first < route->receive.count; first = end) {
        end = message_end(&route->receive, first);
        team->transport->receive(team, route->receive.transfers[first].peer,
                                 (char *)incoming + first * item_bytes, (end - first) * item_bytes);
    }
    for (size_t first = 0, end = 0; first < route->send.count; first = end) {
        end = message_end(&route->send, first);
        team->transport->send(team, route->send.transfers[first].peer,
                              (const char *)outgoing + first * item_bytes,
                              (end - first) * item_bytes);
    }
    team->bytes_sent += route->send.count * item_bytes;
}

void qs_team_wait(qs_team *team) {
    if (team->size > 1)
        team->transport->wait(team);
}

qseam_status qs_broadcast_words(qs_arena *arena, qs_team *team, qs_word_list *words,
                                qseam_error *error) {
    size_t count = words->count;
    qs_team_broadcast(team, 0, &count, sizeof count);
    if (team->rank > 0)
        *words = (qs_word_list){
            .items = QS_NEW(arena, uint64_t, count), .count = count, .capacity = count};
    QS_TRY(qs_team_agree(team, qs_arena_status(arena, error), error));
    if (count)
        qs_team_broadcast(team, 0, words->items, count * sizeof *words->items);
    return QSEAM_OK;
}
