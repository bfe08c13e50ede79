#include "tests/support/graphs.h"

#include "base/chances.h"

qs_word_list draw_faults(qs_arena *arena, qs_random *random, const qs_graph *graph, double scale) {
    qs_word_list faults = {0};
    for (qs_index fault = 0; fault < graph->faults_a_layer * graph->layers; fault++)
        if (qs_random_unit(random) <= scale * graph->operations->chance(graph, fault))
            qs_word_list_add(arena, &faults, fault);
    return faults;
}

qs_word_list detectors_lit_by(qs_arena *arena, const qs_graph *graph, qs_word_list faults) {
    QS_SCRATCH(scratch);
    qs_index count = graph->detectors_a_layer * graph->layers;
    qs_index *detectors = QS_NEW(&scratch, qs_index, graph->most_detectors);
    uint8_t *row = qs_rows_new(&scratch, 1, count).data;
    for (size_t i = 0; i < faults.count; i++)
        for (uint32_t j = graph->operations->detectors(graph, faults.items[i], detectors); j-- > 0;)
            qs_bit_flip(row, detectors[j]);
    qs_word_list lit = {0};
    QS_EACH_BIT (detector, row, 0, count)
        qs_word_list_add(arena, &lit, detector);
    return lit;
}

uint64_t observables_flipped_by(qs_arena *arena, const qs_graph *graph, qs_word_list faults) {
    uint32_t *room = QS_NEW(arena, uint32_t, qs_graph_observables(graph));
    uint64_t hash = 0;
    for (size_t i = 0; i < faults.count; i++)
        hash ^= qs_graph_observable_hash(graph, faults.items[i], room);
    return hash;
}

void assert_same_words(qs_word_list found, qs_word_list expected) {
    assert_int_equal(found.count, expected.count);
    if (found.count)
        assert_memory_equal(found.items, expected.items, found.count * sizeof *found.items);
}

/* Marks the mixed faults that the fault is half of, and returns its chance with those. */
static double chance_with_partners(const qs_graph *graph, qs_index fault, qs_partner *partners,
                                   bool *is_mixed) {
    const qs_graph_operations *ask = graph->operations;
    double chance = ask->chance(graph, fault);
    uint32_t count = ask->partners ? ask->partners(graph, fault, partners) : 0;
    assert_true(count <= graph->most_partners);
    while (count-- > 0) {
        chance = qs_odd_chance(chance, ask->chance(graph, partners[count].mixed));
        is_mixed[partners[count].mixed] = true;
    }
    return chance;
}

void check_edges(qs_arena *arena, const qs_graph *graph) {
    const qs_graph_operations *ask = graph->operations;
    qs_index faults = graph->layers * graph->faults_a_layer;
    qs_index *ends = QS_NEW(arena, qs_index, graph->most_detectors + 1);
    uint32_t *listed = QS_NEW(arena, uint32_t, faults), *lengths = QS_NEW(arena, uint32_t, faults);
    bool *is_mixed = QS_NEW(arena, bool, faults);
    qs_edge *edges = QS_NEW(arena, qs_edge, graph->most_edges + 1);
    qs_partner *partners = QS_NEW(arena, qs_partner, graph->most_partners + 1);
    for (qs_index detector = 0; detector < graph->layers * graph->detectors_a_layer; detector++) {
        uint32_t count = ask->edges(graph, detector, edges);
        assert_true(count <= graph->most_edges);
        for (const qs_edge *edge = edges; edge < edges + count; edge++) {
            uint32_t degree = ask->detectors(graph, edge->fault, ends), matches = 0;
            for (uint32_t i = 0; i < degree; i++)
                matches += ends[i] == detector;
            assert_int_equal(matches, 1);
            assert_int_equal(edge->other, degree == 1   ? QS_BOUNDARY
                                          : degree == 2 ? ends[ends[0] == detector]
                                                        : QS_HYPEREDGE);
            if (listed[edge->fault]++ == 0)
                lengths[edge->fault] =
                    qs_length_of(chance_with_partners(graph, edge->fault, partners, is_mixed));
            assert_int_equal(edge->length, lengths[edge->fault]);
        }
    }
    for (qs_index fault = 0; fault < faults; fault++) {
        if (!listed[fault] && (is_mixed[fault] || ask->chance(graph, fault) == 0))
            continue;
        uint32_t degree = ask->detectors(graph, fault, ends);
        assert_true(degree <= graph->most_detectors);
        assert_false(is_mixed[fault]);
        assert_int_equal(listed[fault], degree);
        if (degree)
            assert_in_range(ends[degree - 1] / graph->detectors_a_layer,
                            fault / graph->faults_a_layer,
                            fault / graph->faults_a_layer + graph->span);
    }
}
