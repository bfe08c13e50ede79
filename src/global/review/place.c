#include "global/review/place.h"

static double odd_of(double a, double b) {
    return a * (1 - b) + b * (1 - a);
}

/* The odds of two partners together are the product of their own, plus the mixed fault's. */
static int32_t saving_of(const qs_place_fault *first, const qs_place_fault *second, double mixed) {
    double gain =
        (double)(first->weight + second->weight) / QS_WEIGHT_UNIT - qs_finite_weight_of(mixed);
    double size = fabs(gain), softening = size < 8 ? qs_log(1 + qs_exp(-size)) : 0;
    return (int32_t)qs_in_weight_units((gain + size) / 2 + softening);
}

static void list_pairs(qs_place *place, const qs_graph *graph, uint32_t fault) {
    const qs_graph_operations *operations = graph->operations;
    qs_place_fault *own = &place->faults[fault];
    uint32_t count = operations->partners(graph, place->numbers.items[fault], place->partner_room);
    if (!QS_RESERVE(place->arena, place->pairs, place->pair_capacity, place->pair_count + count))
        return;
    for (const qs_partner *with = place->partner_room; with < place->partner_room + count; with++) {
        uint32_t partner = qs_map_find(&place->fault_at, with->fault);
        double mixed = operations->chance(graph, with->mixed);
        own->chance = odd_of(own->chance, mixed);
        own->unpaired_chance = odd_of(own->unpaired_chance, partner == QS_NONE ? mixed : 0);
        own->is_on_rim |= partner == QS_NONE && mixed > 0;
        if (partner != QS_NONE && mixed > 0)
            place->pairs[place->pair_count++] =
                (qs_place_pair){.fault = fault,
                                .partner = partner,
                                .saving = saving_of(own, &place->faults[partner], mixed),
                                .mixed_chance = (float)mixed,
                                .mixed = with->mixed};
    }
}

static void list_detectors(qs_place *place, const qs_graph *graph, qs_index fault) {
    uint32_t count = graph->operations->detectors(graph, fault, place->detector_room);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *at = qs_map_at(place->arena, &place->detector_at, place->detector_room[i]);
        if (at)
            qs_list_add(place->arena, &place->detectors,
                        *at = *at == QS_NONE ? place->detector_count++ : *at);
    }
}

qseam_status qs_fill_place(qs_place *place, const qs_graph *graph, qseam_error *error) {
    qs_arena *arena = place->arena;
    qs_sort_distinct(arena, &place->numbers);
    size_t count = place->numbers.count;
    place->logical_weight = graph->logical_weight;
    qs_map_clear(&place->fault_at);
    qs_map_clear(&place->detector_at);
    place->detectors.count = place->pair_count = place->detector_count = 0;
    for (uint32_t fault = 0; fault < count; fault++) {
        uint32_t *at = qs_map_at(arena, &place->fault_at, place->numbers.items[fault]);
        if (at)
            *at = fault;
    }
    if (arena->refused || !QS_RESERVE(arena, place->faults, place->fault_capacity, count + 1) ||
        !QS_RESERVE(arena, place->detector_room, place->detector_capacity, graph->most_detectors) ||
        !QS_RESERVE(arena, place->partner_room, place->partner_capacity, graph->most_partners) ||
        !QS_RESERVE(arena, place->observable_room, place->observable_capacity,
                    qs_graph_observables(graph)))
        return qs_arena_status(arena, error);
    for (uint32_t fault = 0; fault < count; fault++) {
        qs_index number = place->numbers.items[fault];
        double alone = graph->operations->chance(graph, number);
        place->faults[fault] = (qs_place_fault){
            .weight = (int32_t)qs_in_weight_units(qs_finite_weight_of(alone)),
            .first_detector = (uint32_t)place->detectors.count,
            .observables = qs_graph_observable_hash(graph, number, place->observable_room),
            .unpaired_chance = alone,
            .chance = alone};
        list_detectors(place, graph, number);
    }
    for (uint32_t fault = 0; fault < count && graph->operations->partners; fault++) {
        place->faults[fault].first_pair = (uint32_t)place->pair_count;
        list_pairs(place, graph, fault);
    }
    place->faults[count] = (qs_place_fault){.first_detector = (uint32_t)place->detectors.count,
                                            .first_pair = (uint32_t)place->pair_count};
    return qs_arena_status(arena, error);
}

void qs_find_in_place(const qs_place *place, const qs_index *faults, size_t count, qs_list *found) {
    const qs_word_list *held = &place->numbers;
    found->count = 0;
    for (size_t i = 0; i < count && held->count; i++) {
        if (faults[i] < held->items[0] || faults[i] > held->items[held->count - 1])
            continue;
        uint32_t fault = qs_map_find(&place->fault_at, faults[i]);
        if (fault != QS_NONE)
            qs_list_add(place->arena, found, fault);
    }
}
