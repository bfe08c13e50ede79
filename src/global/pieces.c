/* A part first joins its own faults. A piece that touches a shared detector may go on in other
 * parts, so it is sent to that detector's holders. A group of such contributions is one whole
 * piece. */
#include "global/pieces.h"

/* The words of a contribution. */
enum { COST, OBSERVABLES, REACHES_TOP };

qseam_status qs_pieces_init(qs_arena *arena, const qs_model *model, const qs_holders *holders,
                            qs_team *team, qs_pieces *pieces, qseam_error *error) {
    const qs_sparse *observables = model->observables;
    *pieces = (qs_pieces){arena, model, holders, QS_NEW(arena, uint64_t, observables->rows),
                          .contributions = qs_contributions_new(arena, team)};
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

static void contribute_shared_pieces(qs_pieces *pieces, const qs_layered_model *view) {
    qs_contributions *contributions = &pieces->contributions;
    find_borders(pieces, view);
    for (size_t i = 0; i < pieces->borders.count; i++) {
        qs_piece *root = &pieces->own[qs_first_of(pieces->borders.items[i])];
        uint32_t detector = qs_second_of(pieces->borders.items[i]);
        if (root->contribution == QS_NONE) {
            root->contribution = (uint32_t)contributions->count;
            qs_start_contribution(contributions);
            qs_contribute_word(contributions, (uint64_t)root->cost);
            qs_contribute_word(contributions, root->observables);
            qs_contribute_word(contributions, root->reaches_top);
        }
        qs_contribute_key(contributions, qs_overall_layered_detector(view, detector),
                          qs_holders_of(pieces->holders, qs_copy_at(view, detector).of));
    }
}

/* The words of the first contribution in a contribution's group. */
static uint64_t *words_of_group(const qs_contributions *contributions, size_t contribution) {
    return contributions->words.items +
           contributions->list[contributions->list[contribution].group].first_word;
}

/* A piece that reaches an open top is not closed, so what it flips says nothing yet. */
static bool is_dispute(uint64_t observables, bool reaches_top) {
    return observables && !reaches_top;
}

/* Leaves each whole piece's sums in its first contribution. Returns the disputes among the pieces
 * of which this part is the first member, so that each is counted once. */
static uint64_t add_up_contributions(const qs_contributions *contributions) {
    uint64_t disputes = 0;
    for (size_t at = contributions->count; at-- > 0;) {
        const uint64_t *words = contributions->words.items + contributions->list[at].first_word;
        uint64_t *sums = words_of_group(contributions, at);
        if (words != sums) {
            sums[COST] += words[COST];
            sums[OBSERVABLES] ^= words[OBSERVABLES];
            sums[REACHES_TOP] |= words[REACHES_TOP];
        } else if (qs_members_of(contributions, at).parts[0] == contributions->mail.team->rank) {
            disputes += is_dispute(sums[OBSERVABLES], sums[REACHES_TOP]);
        }
    }
    return disputes;
}

uint64_t qs_pieces_choose(qs_pieces *pieces, const qs_layered_model *view, qs_list *taken) {
    qs_contributions *contributions = &pieces->contributions;
    qs_clear_contributions(contributions);
    if (contributions->mail.team->size > 1) {
        contribute_shared_pieces(pieces, view);
        qs_spread_contributions(contributions, NULL, 0);
    }
    bool is_intact = !pieces->arena->refused;
    uint64_t disputes = is_intact ? add_up_contributions(contributions) : 0;
    for (uint32_t at = 0; at < pieces->own_count && is_intact; at++) {
        const qs_piece *root = root_of(pieces->own, at);
        bool is_whole = root->contribution == QS_NONE;
        if ((is_whole ? root->cost
                      : (int64_t)words_of_group(contributions, root->contribution)[COST]) < 0)
            qs_list_add(pieces->arena, taken, pieces->own[at].fault);
        disputes +=
            is_whole && root->parent == at && is_dispute(root->observables, root->reaches_top);
    }
    pieces->own_count = 0;
    qs_map_clear(&pieces->piece_at);
    return disputes;
}
