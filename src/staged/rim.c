#include "staged/rim.h"

enum { WINDOW_BITS = 1 << 15 };

static size_t item_bytes(const qs_subdomain *subdomain, size_t shots) {
    return qs_bytes_for(shots * subdomain->sector->m);
}

qseam_status qs_rim_init(qs_arena *arena, const qs_subdomain *subdomain, size_t max_shots,
                         qs_rim *rim, qseam_error *error) {
    const qs_sector *sector = subdomain->sector;
    qs_index item_bits = 8 * item_bytes(subdomain, max_shots);
    *rim = (qs_rim){
        .subdomain = subdomain,
        .arms = qs_rows_new(arena, max_shots, (qs_index)subdomain->slots * sector->m),
        .parities = qs_rows_new(arena, max_shots, sector->u_checks),
        .classes = qs_rows_new(arena, max_shots, sector->regions),
        .outgoing = qs_rows_new(arena, subdomain->pushes.send.count, item_bits).data,
        .incoming = qs_rows_new(arena, subdomain->pushes.receive.count, item_bits).data,
        .window = qs_rows_new(arena, 1, qs_max(WINDOW_BITS, (qs_index)2 * sector->m * sector->m))};
    return qs_sparse_transpose(arena, sector->logicals, &rim->region_logicals, error);
}

void qs_rim_clear(const qs_rim *rim, size_t shots) {
    qs_rows_clear(rim->arms, shots);
    qs_rows_clear(rim->parities, shots);
    qs_rows_clear(rim->classes, shots);
}

void qs_rim_send_pushes(const qs_rim *rim, size_t first_shot, size_t shots) {
    const qs_subdomain *subdomain = rim->subdomain;
    const qs_leg *leg = &subdomain->pushes.send;
    qs_rows items = {rim->outgoing, item_bytes(subdomain, shots)};
    qs_index m = subdomain->sector->m;
    qs_rows_clear(items, leg->count);
    for (size_t shot = 0; shot < shots; shot++)
        for (size_t i = 0; i < leg->count; i++)
            qs_bits_xor(qs_row(items, i), shot * m, qs_row(rim->arms, first_shot + shot),
                        leg->transfers[i].item * m, m);
    qs_team_exchange(subdomain->team, &subdomain->pushes, items.stride, rim->outgoing,
                     rim->incoming);
}

void qs_rim_receive_pushes(const qs_rim *rim, size_t first_shot, size_t shots) {
    const qs_subdomain *subdomain = rim->subdomain;
    const qs_leg *leg = &subdomain->pushes.receive;
    qs_rows items = {rim->incoming, item_bytes(subdomain, shots)};
    qs_index m = subdomain->sector->m;
    qs_team_wait(subdomain->team);
    for (size_t shot = 0; shot < shots; shot++)
        for (size_t i = 0; i < leg->count; i++)
            qs_bits_xor(qs_row(rim->arms, first_shot + shot), leg->transfers[i].item * m,
                        qs_row(items, i), shot * m, m);
}

void qs_rim_logicals(const qs_rim *rim, size_t shots, qs_rows logicals) {
    qs_rows_clear(logicals, shots);
    for (size_t shot = 0; shot < shots; shot++)
        QS_EACH_BIT (region, qs_row(rim->classes, shot), 0, rim->subdomain->sector->regions)
            QS_EACH_IN_ROW (entry, &rim->region_logicals, region)
                qs_bit_flip(qs_row(logicals, shot), rim->region_logicals.column[entry]);
    qs_team_reduce(rim->subdomain->team, QS_XOR_BYTES, logicals.data, shots * logicals.stride);
}
