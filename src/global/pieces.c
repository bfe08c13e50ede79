/* A part first joins its own faults. A piece that touches a shared detector may go on in other
 * parts, so it is offered to that detector's holders. A group of such offers is one whole piece. */
#include "global/pieces.h"

/* The words of an offer. */
enum { COST, OBSERVABLES, REACHES_TOP };

qseam_status qs_pieces_init(qs_arena *arena, const qs_model *model, const qs_holders *holders,
                            qs_team *team, qs_pieces *pieces, qseam_error *error) {
    const qs_sparse *observables = model->observables;
    *pieces = (qs_pieces){arena, model, holders, QS_NEW(arena, uint64_t, observables->rows),
                          .offers = qs_offers_new(arena, team)};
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

/* Joins a fault's piece to that of the first fault that touched the detector. */
static void join_at(qs_pieces *pieces, uint32_t at, uint32_t detector) {
    uint32_t *first = qs_map_at(pieces->arena, &pieces->piece_at, detector);
    if (!first)
        return;
    *first = *first == QS_NONE ? at : *first;
    qs_piece *root = root_of(pieces->own, *first), *other = root_of(pieces->own, at);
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
        join_at(pieces, at, qs_detector_of(&detectors, i));
}

static void find_borders(qs_pieces *pieces, const qs_layered_model *view) {
    pieces->borders.count = 0;
    for (uint32_t at = 0; at < pieces->own_count; at++) {
        qs_detectors detectors;
        qs_find_detectors(view, pieces->own[at].fault, &detectors);
        for (uint32_t i = 0; i < detectors.count; i++) {
            uint32_t detector = qs_detector_of(&detectors, i);
            if (qs_model_shares(pieces->model, qs_copy_at(view, detector).of))
                qs_word_list_add(pieces->arena, &pieces->borders,
                                 qs_pair(root_of(pieces->own, at)->parent, detector));
        }
    }
    qs_sort_distinct(pieces->arena, &pieces->borders);
}

static void offer_shared_pieces(qs_pieces *pieces, const qs_layered_model *view) {
    qs_offers *offers = &pieces->offers;
    find_borders(pieces, view);
    for (size_t i = 0; i < pieces->borders.count; i++) {
        qs_piece *root = &pieces->own[qs_first_of(pieces->borders.items[i])];
        uint32_t detector = qs_second_of(pieces->borders.items[i]);
        if (root->offer == QS_NONE) {
            root->offer = (uint32_t)offers->count;
            qs_start_offer(offers);
            qs_offer_word(offers, (uint64_t)root->cost);
            qs_offer_word(offers, root->observables);
            qs_offer_word(offers, root->reaches_top);
        }
        qs_offer_key(offers, qs_global_layered_detector(view, detector),
                     qs_holders_of(pieces->holders, qs_copy_at(view, detector).of));
    }
}

/* The words of the first offer in an offer's group. */
static uint64_t *words_of_group(const qs_offers *offers, size_t offer) {
    return offers->words.items + offers->list[offers->list[offer].group].first_word;
}

/* A piece that reaches an open top is not closed, so what it flips says nothing yet. */
static bool is_dispute(uint64_t observables, bool reaches_top) {
    return observables && !reaches_top;
}

/* Leaves each whole piece's sums in its first offer. Returns the disputes among the pieces of which
 * this part is the first member, so that each is counted once. */
static uint64_t add_up_offers(const qs_offers *offers) {
    uint64_t disputes = 0;
    for (size_t at = offers->count; at-- > 0;) {
        const uint64_t *words = offers->words.items + offers->list[at].first_word;
        uint64_t *sums = words_of_group(offers, at);
        if (words != sums) {
            sums[COST] += words[COST];
            sums[OBSERVABLES] ^= words[OBSERVABLES];
            sums[REACHES_TOP] |= words[REACHES_TOP];
        } else if (qs_members_of(offers, at).parts[0] == offers->mail.team->rank) {
            disputes += is_dispute(sums[OBSERVABLES], sums[REACHES_TOP]);
        }
    }
    return disputes;
}

uint64_t qs_pieces_choose(qs_pieces *pieces, const qs_layered_model *view, qs_list *taken) {
    qs_offers *offers = &pieces->offers;
    qs_clear_offers(offers);
    if (offers->mail.team->size > 1) {
        offer_shared_pieces(pieces, view);
        qs_spread_offers(offers, NULL, 0);
    }
    bool is_intact = !pieces->arena->refused;
    uint64_t disputes = is_intact ? add_up_offers(offers) : 0;
    for (uint32_t at = 0; at < pieces->own_count && is_intact; at++) {
        const qs_piece *root = root_of(pieces->own, at);
        bool is_whole = root->offer == QS_NONE;
        if ((is_whole ? root->cost : (int64_t)words_of_group(offers, root->offer)[COST]) < 0)
            qs_list_add(pieces->arena, taken, pieces->own[at].fault);
        disputes +=
            is_whole && root->parent == at && is_dispute(root->observables, root->reaches_top);
    }
    pieces->own_count = 0;
    qs_map_clear(&pieces->piece_at);
    return disputes;
}
