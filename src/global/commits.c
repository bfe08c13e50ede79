#include "global/commits.h"

#include "global/results.h"

/* The first word of a message says what the others are. */
enum { CORRECTION_BIT, DETECTOR = CORRECTION_BIT + QS_PAULIS, OBSERVABLE, WEIGHT };

qs_committer qs_committer_new(qs_mail *mail, qs_held_layers *held) {
    uint32_t observables = qs_graph_observables(held->graph);
    return (qs_committer){.mail = mail,
                          .held = held,
                          .flipped = qs_rows_new(mail->arena, 1, observables).data,
                          .last_chance = -1,
                          .observables = QS_NEW(mail->arena, uint32_t, observables),
                          .detectors = QS_NEW(mail->arena, qs_index, held->graph->most_detectors)};
}

static void flip_detector(const qs_committer *committer, qs_index detector) {
    const qs_held_layers *held = committer->held;
    qs_typed_bit check = qs_bit_of_detector(held->graph, detector);
    size_t row = qs_held_row(held, committer->shot, detector / held->graph->detectors_a_layer);
    qs_index at = qs_slice_position(&held->parts->detectors[check.pauli], check.bit);
    qs_bit_flip(qs_row(held->pending[check.pauli], row), at);
    if (held->explained[check.pauli].data)
        qs_bit_flip(qs_row(held->explained[check.pauli], row), at);
}

static void apply(const qs_committer *committer, uint64_t kind, uint64_t value) {
    const qs_held_layers *held = committer->held;
    if (kind < DETECTOR) {
        qs_bit_flip(qs_row(committer->batches[kind - CORRECTION_BIT].corrections, committer->shot),
                    qs_slice_position(&held->parts->faults, value));
    } else if (kind == DETECTOR) {
        flip_detector(committer, value);
    } else if (kind == OBSERVABLE) {
        qs_typed_bit at = qs_bit_of_observable(held->graph, (uint32_t)value);
        qs_bit_flip(qs_row(committer->batches[at.pauli].predictions, committer->shot), at.bit);
    } else {
        held->progress[committer->shot].weight += (int64_t)value;
    }
}

/* To the first thread of the rank that has this part. */
static void send(qs_committer *committer, uint32_t part, uint64_t kind, uint64_t value) {
    uint32_t writer = part - part % committer->held->parts->on_each_rank;
    if (writer == committer->mail->team->rank)
        apply(committer, kind, value);
    else
        qs_send_words(committer->mail, writer, (uint64_t[]){kind, value}, 2);
}

static void weigh(qs_committer *committer, qs_index fault, bool is_added) {
    double chance = qs_named_chance(committer->held->graph, fault);
    if (chance != committer->last_chance)
        committer->last_weight = qs_reported_weight(committer->last_chance = chance);
    committer->weight += is_added ? committer->last_weight : -committer->last_weight;
}

void qs_commit_fault(qs_committer *committer, qs_index fault, bool is_added) {
    const qs_held_layers *held = committer->held;
    const qs_graph *graph = held->graph;
    for (uint32_t i = graph->operations->observables(graph, fault, committer->observables);
         i-- > 0;)
        qs_bit_flip(committer->flipped, committer->observables[i]);
    if (held->form.weights)
        weigh(committer, fault, is_added);
    if (!held->form.corrections)
        return;
    qs_tell_listener(committer->batches, graph, fault);
    qs_typed_bit bits[QS_MOST_CORRECTION_BITS];
    for (uint32_t i = graph->operations->correction_bits(graph, fault, bits); i-- > 0;)
        send(committer, qs_parts_fault_owner(held->parts, bits[i].bit),
             CORRECTION_BIT + bits[i].pauli, bits[i].bit);
}

void qs_explain_detector(qs_committer *committer, qs_index detector) {
    const qs_held_layers *held = committer->held;
    qs_typed_bit check = qs_bit_of_detector(held->graph, detector);
    send(committer, qs_parts_detector_owner(held->parts, check.pauli, check.bit), DETECTOR,
         detector);
}

void qs_explain_detectors_of(qs_committer *committer, qs_index fault, qs_index first) {
    const qs_graph *graph = committer->held->graph;
    for (uint32_t i = graph->operations->detectors(graph, fault, committer->detectors); i-- > 0;)
        if (committer->detectors[i] >= first)
            qs_explain_detector(committer, committer->detectors[i]);
}

void qs_finish_commits(qs_committer *committer, bool explains_detectors) {
    const qs_held_layers *held = committer->held;
    uint32_t observables = qs_graph_observables(held->graph), part = committer->mail->team->rank;
    QS_EACH_BIT (observable, committer->flipped, 0, observables)
        send(committer, part, OBSERVABLE, observable);
    memset(committer->flipped, 0, qs_bytes_for(observables));
    if (committer->weight)
        send(committer, part, WEIGHT, (uint64_t)committer->weight);
    committer->weight = 0;
    if (!explains_detectors && !held->form.corrections && held->parts->on_each_rank == 1)
        return;
    qs_deliver(committer->mail, NULL, 0);
    QS_EACH_MESSAGE (message, committer->mail)
        apply(committer, message.words[0], message.words[1]);
}
