#include "staged/outer/flip/costs.h"

/* Added to every confidence, so that a region with confidence 0 still costs something to flip. */
enum { BASE_COST = 16 };

qseam_status qs_costs_init(qs_arena *arena, const qs_outer_setup *setup,
                           const qs_generators *generators, qs_costs *costs, qseam_error *error) {
    const qs_sector *sector = setup->sector;
    qs_route *route = &costs->route;
    *costs = (qs_costs){.setup = *setup, .arrival = QS_NEW(arena, uint32_t, generators->own_seams)};
    for (uint32_t seam = 0; setup->soft && seam < qs_sparse_entries(sector->seams); seam++)
        qs_route_add(arena, route, setup->team->rank,
                     setup->owners->region[sector->seams->column[seam]],
                     qs_seam_owner(sector, setup->owners, seam), seam);
    costs->outgoing = QS_NEW(arena, qs_confidence, route->send.count * setup->max_shots);
    costs->incoming = QS_NEW(arena, qs_confidence, route->receive.count * setup->max_shots);
    QS_TRY(qs_route_finish(arena, route, error));
    for (uint32_t i = 0; i < route->receive.count; i++) {
        qs_index seam = route->receive.transfers[i].item;
        uint32_t patch = sector->seam_patch[seam];
        const qs_generator *generator = &generators->own[generators->position[patch]];
        costs->arrival[generator->first_seam + seam - sector->seams->start[patch]] = i;
    }
    return QSEAM_OK;
}

void qs_costs_fetch(qs_costs *costs, const qs_outer_batch *batch) {
    costs->batch = batch;
    if (!batch->confidences.data)
        return;
    const qs_leg *leg = &costs->route.send;
    const uint32_t *seam_region = costs->setup.sector->seams->column;
    for (size_t shot = 0; shot < batch->shots; shot++)
        for (size_t i = 0; i < leg->count; i++)
            costs->outgoing[i * batch->shots + shot] =
                qs_row(batch->confidences, shot)[seam_region[leg->transfers[i].item]];
    qs_team_exchange(costs->setup.team, &costs->route, batch->shots, costs->outgoing,
                     costs->incoming);
    qs_team_wait(costs->setup.team);
}

void qs_costs_of(const qs_costs *costs, const qs_generator *generator, size_t shot,
                 uint32_t *cost) {
    const qs_outer_setup *setup = &costs->setup;
    const qs_sparse *seams = setup->sector->seams;
    const qs_confidence *own = qs_row(costs->batch->confidences, shot);
    for (uint32_t i = 0; i < generator->weight; i++) {
        uint32_t region = seams->column[seams->start[generator->patch] + i];
        size_t arrival = costs->arrival[generator->first_seam + i];
        cost[i] = BASE_COST;
        if (own)
            cost[i] += setup->owners->region[region] == setup->team->rank
                           ? own[region]
                           : costs->incoming[arrival * costs->batch->shots + shot];
    }
}
