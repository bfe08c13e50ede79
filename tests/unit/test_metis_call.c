#include "base/signal_guard.h"
#include "partition/metis_call.h"
#include "tests/support/testing.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static qs_metis_graph ring(qs_arena *arena, uint32_t vertices) {
    uint32_t *start = QS_NEW(arena, uint32_t, vertices + 1);
    uint32_t *neighbour = QS_NEW(arena, uint32_t, 2 * vertices);
    for (uint32_t v = 0; v < vertices; v++) {
        neighbour[2 * v] = (v + vertices - 1) % vertices;
        neighbour[2 * v + 1] = (v + 1) % vertices;
        start[v + 1] = 2 * v + 2;
    }
    return (qs_metis_graph){.vertices = vertices, .start = start, .neighbour = neighbour};
}

static uint32_t *cut(qs_arena *arena, const qs_metis_graph *graph, uint32_t parts) {
    uint32_t *part_of = QS_NEW(arena, uint32_t, graph->vertices);
    assert_ok(qs_cut_graph(graph, parts, part_of, &test_error));
    return part_of;
}

static uint32_t parts_in_use(const qs_metis_graph *graph, uint32_t parts) {
    QS_SCRATCH(arena);
    uint32_t *part_of = cut(&arena, graph, parts), *sizes = QS_NEW(&arena, uint32_t, parts);
    uint32_t used = 0;
    for (uint32_t v = 0; v < graph->vertices; v++) {
        assert_in_range(part_of[v], 0, parts - 1);
        used += sizes[part_of[v]]++ == 0;
    }
    return used;
}

TEST(any_number_of_parts_is_filled_in_silence) {
    QS_SCRATCH(arena);
    enum { VERTICES = 40 };
    qs_random random = test_random();
    uint64_t weights[VERTICES];
    uint32_t no_edges[VERTICES + 1] = {0}, wrong = 0;
    qs_metis_graph graphs[] = {ring(&arena, VERTICES), {VERTICES, .start = no_edges}};
    FILE *printed = tmpfile();
    fflush(stdout);
    int output = dup(STDOUT_FILENO);
    dup2(fileno(printed), STDOUT_FILENO);
    for (uint32_t trial = 0; trial < 12; trial++) {
        for (uint32_t v = 0; v < VERTICES; v++)
            weights[v] = (UINT64_C(1) << qs_random_below(&random, 2 + 5 * trial)) - 1;
        qs_metis_graph *graph = &graphs[trial % 2];
        graph->vertex_weight = weights;
        for (uint32_t parts = 1; parts <= VERTICES + 2; parts++)
            wrong += parts_in_use(graph, parts) != qs_min(parts, VERTICES);
    }
    fflush(stdout);
    dup2(output, STDOUT_FILENO);
    assert_int_equal(wrong, 0);
    assert_int_equal(lseek(fileno(printed), 0, SEEK_END), 0);
    fclose(printed);
}

TEST(weights_beyond_32_bits_decide_the_cut) {
    QS_SCRATCH(arena);
    enum { VERTICES = 12, FIRST = 2, END = 6 };
    uint64_t vertex_weight[VERTICES], edge_weight[2 * VERTICES];
    qs_metis_graph graph = ring(&arena, VERTICES);
    /* An arc has half of the weight, and hangs on two light edges. */
    bool in_arc[VERTICES];
    for (uint32_t v = 0; v < VERTICES; v++) {
        in_arc[v] = v >= FIRST && v < END;
        vertex_weight[v] = UINT64_C(1) << (40 + in_arc[v]);
    }
    for (uint32_t i = 0; i < 2 * VERTICES; i++)
        edge_weight[i] = UINT64_C(1) << (in_arc[i / 2] == in_arc[graph.neighbour[i]] ? 50 : 35);
    graph.vertex_weight = vertex_weight;
    graph.edge_weight = edge_weight;
    const uint32_t *part_of = cut(&arena, &graph, 2);
    for (uint32_t v = 0; v < VERTICES; v++)
        assert_int_equal(part_of[v] == part_of[FIRST], in_arc[v]);
}

static atomic_int signals_seen;

static void count_signal(int number, siginfo_t *details, void *context) {
    (void)number, (void)details, (void)context;
    signals_seen++;
}

static const struct sigaction counting = {.sa_sigaction = count_signal,
                                          .sa_flags = SA_SIGINFO | SA_RESTART};

TEST(the_program_keeps_its_handlers_and_its_random_numbers) {
    QS_SCRATCH(arena);
    qs_metis_graph graph = ring(&arena, 100);
    sigaction(SIGTERM, &counting, NULL);
    sigaction(SIGABRT, &counting, NULL);
    srand(7);
    int first = rand(), second = rand();
    srand(7);
    assert_int_equal(rand(), first);
    cut(&arena, &graph, 4);
    assert_int_equal(rand(), second);
    const int numbers[] = {SIGTERM, SIGABRT};
    for (size_t i = 0; i < QS_COUNT(numbers); i++) {
        struct sigaction now;
        sigaction(numbers[i], &(struct sigaction){.sa_handler = SIG_DFL}, &now);
        assert_true(now.sa_sigaction == count_signal);
        assert_int_equal(now.sa_flags & (SA_SIGINFO | SA_RESTART | SA_RESETHAND),
                         counting.sa_flags);
    }
}

static atomic_bool library_is_running, signal_was_sent;

static void ignore_sigterm_until_it_was_sent(void *unused) {
    (void)unused;
    signal(SIGTERM, SIG_IGN);
    library_is_running = true;
    while (!signal_was_sent)
        usleep(100);
}

static void *send_sigterm(void *unused) {
    while (!library_is_running)
        usleep(100);
    kill(getpid(), SIGTERM);
    signal_was_sent = true;
    return unused;
}

TEST(a_signal_that_another_thread_takes_reaches_the_program) {
    pthread_t other;
    signals_seen = 0;
    sigaction(SIGTERM, &counting, NULL);
    pthread_create(&other, NULL, send_sigterm, NULL);
    assert_ok(qs_call_keeping_handlers("it", ignore_sigterm_until_it_was_sent, NULL, &test_error));
    pthread_join(other, NULL);
    signal(SIGTERM, SIG_DFL);
    assert_int_equal(signals_seen, 1);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_number_of_parts_is_filled_in_silence),
        cmocka_unit_test(weights_beyond_32_bits_decide_the_cut),
        cmocka_unit_test(the_program_keeps_its_handlers_and_its_random_numbers),
        cmocka_unit_test(a_signal_that_another_thread_takes_reaches_the_program)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
