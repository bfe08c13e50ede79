#include "base/slice.h"

static size_t end_in_row(const qs_spans *list) {
    return list->count ? list->spans[list->count - 1].in_row + list->spans[list->count - 1].bytes
                       : 0;
}

static void add_span(qs_arena *arena, qs_spans *list, size_t in_row, size_t in_slice,
                     size_t bytes) {
    if (list->count && end_in_row(list) >= in_row)
        list->spans[list->count - 1].bytes += in_row + bytes - end_in_row(list);
    else if (bytes && QS_RESERVE(arena, list->spans, list->capacity, list->count + 1))
        list->spans[list->count++] = (struct qs_span){in_row, in_slice, bytes};
}

qs_index qs_slice_append(qs_arena *arena, qs_slice *slice, uint32_t rank, qs_index bits,
                         uint32_t owner) {
    if (bits == 0)
        return 0;
    qs_index at = slice->row_bits;
    size_t first = at / 8, first_whole = qs_bytes_for(at), end = qs_bytes_for(at + bits);
    size_t in_slice = slice->bytes - (end_in_row(&slice->reads) > first);
    if (first < first_whole)
        qs_route_add(arena, &slice->shared, rank, owner, slice->last_writer, in_slice);
    if (first_whole < end)
        slice->last_writer = owner;
    if (owner == rank) {
        add_span(arena, &slice->reads, first, in_slice, end - first);
        add_span(arena, &slice->writes, first_whole, in_slice + first_whole - first,
                 end - first_whole);
        qs_runs_add(arena, &slice->own, 8 * in_slice + at % 8, at, bits);
        slice->bytes = in_slice + end - first;
    }
    slice->row_bits += bits;
    return 8 * in_slice + at % 8;
}

qseam_status qs_slice_merge(const qs_slice *slice, qs_team *team, qs_rows rows, size_t shots,
                            qseam_error *error) {
    const qs_leg *send = &slice->shared.send, *receive = &slice->shared.receive;
    QS_SCRATCH(scratch);
    uint8_t *outgoing = QS_NEW(&scratch, uint8_t, send->count * shots);
    uint8_t *incoming = QS_NEW(&scratch, uint8_t, receive->count * shots);
    QS_TRY(qs_team_agree(team, qs_arena_status(&scratch, error), error));
    for (size_t i = 0; i < send->count; i++)
        for (size_t shot = 0; shot < shots; shot++)
            outgoing[i * shots + shot] = qs_row(rows, shot)[send->transfers[i].item];
    qs_team_exchange(team, &slice->shared, shots, outgoing, incoming);
    qs_team_wait(team);
    for (size_t i = 0; i < receive->count; i++)
        for (size_t shot = 0; shot < shots; shot++)
            qs_row(rows, shot)[receive->transfers[i].item] |= incoming[i * shots + shot];
    return QSEAM_OK;
}

void qs_runs_add(qs_arena *arena, qs_runs *runs, qs_index in_slice, qs_index in_frame,
                 qs_index bits) {
    if (runs->count && !runs->reversed) {
        struct qs_run *last = &runs->runs[runs->count - 1];
        if (last->in_slice + last->bits == in_slice && last->in_frame + last->bits == in_frame) {
            last->bits += bits;
            return;
        }
    }
    if (bits && QS_RESERVE(arena, runs->runs, runs->capacity, runs->count + 1))
        runs->runs[runs->count++] = (struct qs_run){in_slice, in_frame, bits};
}

void qs_runs_gather(const qs_runs *runs, uint8_t *frame, const uint8_t *slice) {
    for (size_t i = 0; i < runs->count; i++) {
        struct qs_run run = runs->runs[i];
        qs_bits_xor_turned(frame, run.in_frame, slice, run.in_slice, run.bits, runs->reversed);
    }
}

void qs_runs_scatter(const qs_runs *runs, uint8_t *slice, const uint8_t *frame) {
    for (size_t i = 0; i < runs->count; i++) {
        struct qs_run run = runs->runs[i];
        qs_bits_xor_turned(slice, run.in_slice, frame, run.in_frame, run.bits, runs->reversed);
    }
}
