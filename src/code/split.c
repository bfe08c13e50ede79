#include "code/split.h"

qseam_status qs_split_init(qs_arena *arena, const qs_code *code, uint32_t parts, uint32_t bands,
                           qs_split *split, qseam_error *error) {
    size_t pieces = code->geometry->count_pieces(code, bands);
    *split = (qs_split){
        .parts = parts, .bands = bands, .pieces = pieces, .owner = QS_NEW(arena, uint32_t, pieces)};
    return qs_arena_status(arena, error);
}

qseam_status qs_split_slice(qs_arena *arena, const qs_split *split, const qs_incidence *incidence,
                            qs_role role, uint32_t rank, uint32_t parts_a_rank, qs_slice *slice,
                            qseam_error *error) {
    *slice = (qs_slice){0};
    while (slice->row_bits < qs_role_count(incidence->code, role)) {
        qs_owned_run run = qs_find_owner(split, incidence, role, slice->row_bits);
        qs_slice_append(arena, slice, rank, run.end - slice->row_bits, run.owner / parts_a_rank);
    }
    return qs_route_finish(arena, &slice->shared, error);
}
