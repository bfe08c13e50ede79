#include "global/review/ball.h"

#include "base/heap.h"

/* A detector that has been taken gets this distance, which no path can shorten. */
enum { TAKEN = 0, FIRST_DISTANCE = 1 };

bool qs_empty_ball(qs_ball *ball, const qs_graph *graph) {
    ball->detectors.count = ball->seen.count = ball->distances.count = 0;
    qs_map_clear(&ball->number_of);
    return QS_RESERVE(ball->arena, ball->edges, ball->edge_capacity, graph->most_edges) &&
           QS_RESERVE(ball->arena, ball->ends, ball->end_capacity, graph->most_detectors + 1);
}

static void reach(qs_ball *ball, qs_index detector, uint32_t distance) {
    uint32_t *number = qs_map_at(ball->arena, &ball->number_of, detector);
    if (number && *number == QS_NONE) {
        *number = (uint32_t)ball->seen.count;
        qs_word_list_add(ball->arena, &ball->seen, detector);
        qs_list_add(ball->arena, &ball->distances, UINT32_MAX);
    }
    if (!number || ball->arena->refused || distance >= ball->distances.items[*number])
        return;
    ball->distances.items[*number] = distance;
    qs_heap_add(ball->arena, &ball->waiting, qs_pair(distance, *number));
}

/* Puts in `ends` the detectors that an edge leads to, perhaps with the one that it comes from. */
static uint32_t follow(qs_ball *ball, const qs_graph *graph, const qs_edge *edge) {
    if (edge->other == QS_HYPEREDGE)
        return graph->operations->detectors(graph, edge->fault, ball->ends);
    ball->ends[0] = edge->other;
    return edge->other != QS_BOUNDARY;
}

void qs_widen_ball(qs_ball *ball, const qs_graph *graph, qs_index centre, qs_ball_size size) {
    ball->waiting.count = 0;
    reach(ball, centre, FIRST_DISTANCE);
    for (size_t taken = 0; ball->waiting.count && taken < size.most && !ball->arena->refused;) {
        uint64_t nearest = qs_heap_take_least(&ball->waiting);
        uint32_t distance = qs_first_of(nearest), number = qs_second_of(nearest);
        if (distance != ball->distances.items[number])
            continue;
        if (taken++ >= size.least && distance > size.radius * QS_LENGTH_UNIT)
            return;
        ball->distances.items[number] = TAKEN;
        qs_word_list_add(ball->arena, &ball->detectors, ball->seen.items[number]);
        uint32_t count = graph->operations->edges(graph, ball->seen.items[number], ball->edges);
        for (const qs_edge *edge = ball->edges; edge < ball->edges + count; edge++)
            for (uint32_t i = follow(ball, graph, edge); i-- > 0;)
                reach(ball, ball->ends[i],
                      (uint32_t)qs_min((uint64_t)distance + edge->length, UINT32_MAX));
    }
}

static bool holds(const qs_ball *ball, qs_index detector) {
    uint32_t number = qs_map_find(&ball->number_of, detector);
    return number != QS_NONE && ball->distances.items[number] == TAKEN;
}

/* A fault is listed from its least detector. */
void qs_list_faults_in_ball(qs_ball *ball, const qs_graph *graph, qs_word_list *faults) {
    for (size_t i = 0; i < ball->detectors.count && !ball->arena->refused; i++) {
        qs_index detector = ball->detectors.items[i];
        uint32_t count = graph->operations->edges(graph, detector, ball->edges);
        for (const qs_edge *edge = ball->edges; edge < ball->edges + count; edge++) {
            uint32_t left = follow(ball, graph, edge);
            while (left > 0 && ball->ends[left - 1] >= detector &&
                   holds(ball, ball->ends[left - 1]))
                left--;
            if (left == 0)
                qs_word_list_add(ball->arena, faults, edge->fault);
        }
    }
}
