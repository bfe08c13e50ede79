/* Plain ways to draw errors on a fault graph, and to see what they do. Lists of numbers ascend. */
#ifndef QS_TESTS_SUPPORT_GRAPHS_H
#define QS_TESTS_SUPPORT_GRAPHS_H

#include "base/word_list.h"
#include "model/graph.h"
#include "tests/support/models.h"

/* Each fault happens with `scale` times its chance. */
qs_word_list draw_faults(qs_arena *arena, qs_random *random, const qs_graph *graph, double scale);

qs_word_list detectors_lit_by(qs_arena *arena, const qs_graph *graph, qs_word_list faults);

/* The XOR of the faults' qs_graph_observable_hash. */
uint64_t observables_flipped_by(qs_arena *arena, const qs_graph *graph, qs_word_list faults);

/* Each edge agrees with its fault's detectors and partners, and each pure fault that can happen is
 * listed by all of its detectors. */
void check_edges(qs_arena *arena, const qs_graph *graph);

void assert_same_words(qs_word_list found, qs_word_list expected);

#endif
