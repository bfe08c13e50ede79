#include "staged/region_bits.h"

static size_t item_bytes(const qs_subdomain *subdomain, size_t shots) {
    return qs_bytes_for(shots * subdomain->sector->m);
}

qseam_status qs_region_bits_init(qs_arena *arena, const qs_subdomain *subdomain, size_t max_shots,
                                 qs_region_bits *region_bits, qseam_error *error) {
    const qs_sector *sector = subdomain->sector;
    qs_index item_bits = 8 * item_bytes(subdomain, max_shots);
    *region_bits = (qs_region_bits){
        .subdomain = subdomain,
        .arms = qs_rows_new(arena, max_shots, (qs_index)subdomain->slots * sector->m),
        .parities = qs_rows_new(arena, max_shots, sector->u_checks),
        .classes = qs_rows_new(arena, max_shots, sector->regions),
        .outgoing = qs_rows_new(arena, subdomain->pushes.send.count, item_bits).data,
        .incoming = qs_rows_new(arena, subdomain->pushes.receive.count, item_bits).data};
    return qs_sparse_transpose(arena, sector->logicals, &region_bits->region_logicals, error);
}

void qs_region_bits_clear(const qs_region_bits *region_bits, size_t shots) {
    qs_rows_clear(region_bits->arms, shots);
    qs_rows_clear(region_bits->parities, shots);
    qs_rows_clear(region_bits->classes, shots);
}

void qs_send_pushes(const qs_region_bits *region_bits, size_t first_shot, size_t shots) {
    const qs_subdomain *subdomain = region_bits->subdomain;
    const qs_leg *leg = &subdomain->pushes.send;
    qs_rows items = {region_bits->outgoing, item_bytes(subdomain, shots)};
    qs_index m = subdomain->sector->m;
    qs_rows_clear(items, leg->count);
    for (size_t shot = 0; shot < shots; shot++)
        for (size_t i = 0; i < leg->count; i++)
            qs_bits_xor(qs_row(items, i), shot * m, qs_row(region_bits->arms, first_shot + shot),
                        leg->transfers[i].item * m, m);
    qs_team_exchange(subdomain->team, &subdomain->pushes, items.stride, region_bits->outgoing,
                     region_bits->incoming);
}

void qs_receive_pushes(const qs_region_bits *region_bits, size_t first_shot, size_t shots) {
    const qs_subdomain *subdomain = region_bits->subdomain;
    const qs_leg *leg = &subdomain->pushes.receive;
    qs_rows items = {region_bits->incoming, item_bytes(subdomain, shots)};
    qs_index m = subdomain->sector->m;
    qs_team_wait(subdomain->team);
    for (size_t shot = 0; shot < shots; shot++)
        for (size_t i = 0; i < leg->count; i++)
            qs_bits_xor(qs_row(region_bits->arms, first_shot + shot), leg->transfers[i].item * m,
                        qs_row(items, i), shot * m, m);
}

void qs_flipped_logicals(const qs_region_bits *region_bits, size_t shots, qs_rows logicals) {
    qs_rows_clear(logicals, shots);
    for (size_t shot = 0; shot < shots; shot++)
        QS_EACH_BIT (region, qs_row(region_bits->classes, shot), 0,
                     region_bits->subdomain->sector->regions)
            QS_EACH_IN_ROW (entry, &region_bits->region_logicals, region)
                qs_bit_flip(qs_row(logicals, shot), region_bits->region_logicals.column[entry]);
    qs_team_reduce(region_bits->subdomain->team, QS_XOR_BYTES, logicals.data,
                   shots * logicals.stride);
}
