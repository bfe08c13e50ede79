/* A part first joins its own faults. A piece that touches a shared detector may go on in other
 * parts. Such pieces are gathered, and every part joins them alike. */
#include "global/pieces.h"

/* What is gathered for each shared detector of each piece. The sums come with its first alone. */
enum { DETECTOR, PIECE, COST, OBSERVABLES, REACHES_TOP, WORDS };

qseam_status qs_pieces_init(qs_arena *arena, const qs_model *model, qs_team *team,
                            qs_pieces *pieces, qseam_error *error) {
    const qs_sparse *observables = model->observables;
    *pieces = (qs_pieces){arena, model, QS_NEW(arena, uint64_t, observables->rows),
                          .gathering = qs_gathering_new(arena, team)};
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t row = 0; row < observables->rows; row++)
        QS_EACH_IN_ROW (entry, observables, row)
            pieces->hash_of_row[row] ^= qs_scramble(observables->column[entry] + UINT64_C(1));
    return QSEAM_OK;
}

static qs_piece *root_of(qs_piece *all, uint32_t at) {
    while (all[at].parent != at)
        at = all[at].parent = all[all[at].parent].parent;
    return &all[at];
}

/* Joins a piece to the first one that came with the same key. */
static void join_by_key(qs_pieces *pieces, qs_piece *all, uint32_t at, uint64_t key) {
    uint32_t *first = qs_map_at(pieces->arena, &pieces->piece_at, key);
    if (!first)
        return;
    *first = *first == QS_NONE ? at : *first;
    qs_piece *root = root_of(all, *first), *other = root_of(all, at);
    if (root == other)
        return;
    other->parent = root->parent;
    root->cost += other->cost;
    root->observables ^= other->observables;
    root->reaches_top |= other->reaches_top;
}

void qs_pieces_add(qs_pieces *pieces, const qs_layered_model *view, uint32_t fault, int32_t cost) {
    const qs_model *model = pieces->model;
    if (!QS_RESERVE(pieces->arena, pieces->own, pieces->own_capacity, pieces->own_count + 1))
        return;
    qs_copy copy = qs_copy_at(view, fault);
    uint32_t at = (uint32_t)pieces->own_count++;
    uint32_t row = copy.of < model->first_grid_fault ? model->observable_row[copy.of] : QS_NONE;
    pieces->own[at] = (qs_piece){fault,
                                 at,
                                 cost,
                                 row == QS_NONE ? 0 : pieces->hash_of_row[row],
                                 copy.of >= model->faults && copy.layer + 1 == view->layers.count,
                                 QS_NONE};
    qs_detectors detectors;
    qs_find_detectors(view, fault, &detectors);
    for (uint32_t i = 0; i < detectors.count; i++)
        join_by_key(pieces, pieces->own, at, qs_detector_of(&detectors, i));
}

static void offer(qs_pieces *pieces, qs_piece *root, qs_index detector) {
    qs_gathering *gathering = &pieces->gathering;
    uint32_t at = (uint32_t)(gathering->own_count / WORDS);
    uint64_t *words = qs_gathering_add(gathering, WORDS);
    if (!words)
        return;
    bool is_first = root->shared == QS_NONE;
    root->shared = is_first ? at : root->shared;
    words[DETECTOR] = detector;
    words[PIECE] = at - root->shared; /* how many records back its first one lies */
    words[COST] = is_first ? (uint64_t)root->cost : 0;
    words[OBSERVABLES] = is_first ? root->observables : 0;
    words[REACHES_TOP] = root->reaches_top;
}

static void offer_shared_pieces(qs_pieces *pieces, const qs_layered_model *view) {
    for (uint32_t at = 0; at < pieces->own_count; at++) {
        qs_detectors detectors;
        qs_find_detectors(view, pieces->own[at].fault, &detectors);
        for (uint32_t i = 0; i < detectors.count; i++) {
            uint32_t detector = qs_detector_of(&detectors, i);
            if (qs_model_shares(pieces->model, qs_copy_at(view, detector).of))
                offer(pieces, root_of(pieces->own, at), qs_global_layered_detector(view, detector));
        }
    }
}

/* Returns false if memory ran out. */
static bool join_gathered(qs_pieces *pieces) {
    const uint64_t piece_keys = UINT64_C(1) << 63; /* beyond every detector */
    bool gathered = qs_gather(&pieces->gathering, &(uint8_t){0});
    size_t count = pieces->gathering.count / WORDS;
    if (!gathered || !QS_RESERVE(pieces->arena, pieces->gathered, pieces->gathered_capacity, count))
        return false;
    qs_map_clear(&pieces->piece_at);
    for (uint32_t at = 0; at < count; at++) {
        const uint64_t *words = pieces->gathering.all + (size_t)at * WORDS;
        pieces->gathered[at] = (qs_piece){
            QS_NONE, at, (int64_t)words[COST], words[OBSERVABLES], words[REACHES_TOP], QS_NONE};
        join_by_key(pieces, pieces->gathered, at, words[DETECTOR]);
        join_by_key(pieces, pieces->gathered, at, piece_keys + at - words[PIECE]);
    }
    pieces->gathered_count = count;
    return true;
}

/* A piece that reaches an open top is not closed, so what it flips says nothing yet. */
static uint64_t count_disputes(const qs_piece *all, size_t count) {
    uint64_t disputes = 0;
    for (uint32_t at = 0; at < count; at++)
        disputes += all[at].parent == at && all[at].shared == QS_NONE && all[at].observables &&
                    !all[at].reaches_top;
    return disputes;
}

uint64_t qs_pieces_choose(qs_pieces *pieces, const qs_layered_model *view, qs_list *taken) {
    const qs_team *team = pieces->gathering.team;
    bool is_whole = true;
    pieces->gathered_count = 0;
    if (team->size > 1) {
        offer_shared_pieces(pieces, view);
        is_whole = join_gathered(pieces);
    }
    size_t own_first = pieces->gathering.own_first / WORDS;
    for (uint32_t at = 0; at < pieces->own_count && is_whole; at++) {
        const qs_piece *root = root_of(pieces->own, at);
        if (root->shared != QS_NONE)
            root = root_of(pieces->gathered, (uint32_t)own_first + root->shared);
        if (root->cost < 0)
            qs_list_add(pieces->arena, taken, pieces->own[at].fault);
    }
    uint64_t disputes = count_disputes(pieces->own, pieces->own_count);
    if (team->rank == 0)
        disputes += count_disputes(pieces->gathered, pieces->gathered_count);
    pieces->own_count = 0;
    qs_map_clear(&pieces->piece_at);
    return disputes;
}
