/* Two solutions for the same detectors differ by a set of faults that lights none. That set falls
 * into connected pieces, each of which lights none either. So any piece can be taken from one
 * solution into the other, and the pieces that make it likelier are. */
#ifndef QS_GLOBAL_PIECES_H
#define QS_GLOBAL_PIECES_H

#include "global/contributions.h"
#include "model/layers.h"

/* One fault of the difference, or the root of a piece, which then holds the sums of its faults. */
typedef struct qs_piece {
    uint32_t fault, parent;
    int64_t cost;          /* how much weight the solution gains by taking it */
    uint64_t observables;  /* a linear hash of those that it flips */
    bool reaches_top;      /* it holds a measurement fault that leaves an open top layer */
    uint32_t contribution; /* if it may go on in other parts; otherwise QS_NONE */
} qs_piece;

typedef struct qs_pieces {
    qs_arena *arena;
    const qs_model *model;
    const qs_holders *holders;
    uint64_t *hash_of_row; /* for each row of the model's observables */
    qs_piece *own;
    size_t own_count, own_capacity;
    qs_map piece_at;      /* from a detector to a fault that touches it */
    qs_word_list borders; /* pairs of a piece's root and a shared detector that the piece touches */
    qs_contributions contributions;
} qs_pieces;

/* Local. The team's ranks are the model's parts. */
qseam_status qs_pieces_init(qs_arena *arena, const qs_model *model, const qs_holders *holders,
                            qs_team *team, qs_pieces *pieces, qseam_error *error);

/* Local. Adds one of this part's layered faults to the difference. */
void qs_pieces_add(qs_pieces *pieces, const qs_layered_model *view, uint32_t fault, int32_t cost);

/* Collective. Adds to `taken` this part's faults of the pieces whose cost is negative, and empties
 * the difference. Returns this part's term of a sum over the team: the number of pieces that flip
 * an observable, so that the two solutions predict differently. Check the arena afterwards. */
uint64_t qs_pieces_choose(qs_pieces *pieces, const qs_layered_model *view, qs_list *taken);

#endif
