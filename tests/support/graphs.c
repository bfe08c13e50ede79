#include "tests/support/graphs.h"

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
