/* Away from its borders a square is the same everywhere. So a small subdivided code can stand for a
 * large one of the same scaffold, in which the middle of every edge and square is drawn out:
 *
 *     small    0 1 2 3 4
 *     large    0 1 2 2 2 2 2 2 3 4
 *
 * Folding takes a qubit or a check of the large code to its like in the small one. Everything here
 * is local. */
#ifndef QS_CODE_FOLD_H
#define QS_CODE_FOLD_H

#include "code/code.h"

enum { QS_FOLDED_MIDDLE = 2, QS_FOLDED_M = 2 * QS_FOLDED_MIDDLE + 1 };

/* For one role, which is numbered through the scaffold, then m for each edge, then m x m at a time.
 */
typedef struct qs_fold {
    uint32_t first_on_edges, first_in_squares, first_in_small_squares;
    uint32_t m, margin; /* the places within `margin` of a border are not folded */
    qs_divider by_m;
} qs_fold;

/* A site's like, and how far the site lies past the first that has the same like. One on an edge
 * lies only to the right. */
typedef struct qs_folded {
    uint32_t like, down, right;
} qs_folded;

/* Every site is its own like. */
static inline qs_fold qs_no_fold(void) {
    return (qs_fold){.first_on_edges = UINT32_MAX};
}

/* The code must be subdivided, with an m of at least QS_FOLDED_M, and under 2^32 sites. */
static inline qs_fold qs_fold_of(const qs_code *code, qs_role role, uint32_t margin) {
    uint32_t own = qs_scaffold_count(&code->scaffold, role);
    uint32_t edges = (role != QS_Z_CHECKS ? qs_sparse_entries(&code->scaffold.hx) : 0) +
                     (role != QS_X_CHECKS ? qs_sparse_entries(&code->scaffold.hz) : 0);
    return (qs_fold){.first_on_edges = own,
                     .first_in_squares = own + edges * code->m,
                     .first_in_small_squares = own + edges * QS_FOLDED_M,
                     .m = code->m,
                     .margin = margin,
                     .by_m = qs_divider_of(code->m)};
}

static inline uint32_t qs_fold_place(const qs_fold *fold, uint32_t place, uint32_t *past) {
    bool is_early = place < fold->margin, is_late = place + fold->margin >= fold->m;
    *past = is_early || is_late ? 0 : place - fold->margin;
    return is_early ? place : is_late ? place + QS_FOLDED_M - fold->m : QS_FOLDED_MIDDLE;
}

static inline qs_folded qs_fold_site(const qs_fold *fold, uint32_t site) {
    qs_folded folded = {.like = site};
    if (site < fold->first_on_edges)
        return folded;
    bool is_in_square = site >= fold->first_in_squares;
    uint32_t offset = site - (is_in_square ? fold->first_in_squares : fold->first_on_edges);
    uint32_t line = qs_divide(offset, fold->by_m);
    folded.like = qs_fold_place(fold, offset - line * fold->m, &folded.right);
    if (is_in_square) {
        uint32_t square = qs_divide(line, fold->by_m);
        line = square * QS_FOLDED_M + qs_fold_place(fold, line - square * fold->m, &folded.down);
    }
    folded.like +=
        line * QS_FOLDED_M + (is_in_square ? fold->first_in_small_squares : fold->first_on_edges);
    return folded;
}

/* The first site that has a given like, and the next such below it and to its right. Where there is
 * no next one, it is the first again. */
typedef struct qs_unfolded {
    uint32_t first, below, beside;
} qs_unfolded;

static inline uint32_t qs_unfold_place(const qs_fold *fold, uint32_t place) {
    return place <= QS_FOLDED_MIDDLE ? place : place + fold->m - QS_FOLDED_M;
}

/* The fold's margin must be QS_FOLDED_MIDDLE, and its m above QS_FOLDED_M. */
static inline qs_unfolded qs_unfold_site(const qs_fold *fold, uint32_t like) {
    if (like < fold->first_on_edges)
        return (qs_unfolded){.first = like, .below = like, .beside = like};
    bool is_in_square = like >= fold->first_in_small_squares;
    uint32_t offset = like - (is_in_square ? fold->first_in_small_squares : fold->first_on_edges);
    uint32_t line = offset / QS_FOLDED_M, column = offset % QS_FOLDED_M, row = line % QS_FOLDED_M;
    if (is_in_square)
        line = line / QS_FOLDED_M * fold->m + qs_unfold_place(fold, row);
    uint32_t first = (is_in_square ? fold->first_in_squares : fold->first_on_edges) +
                     line * fold->m + qs_unfold_place(fold, column);
    return (qs_unfolded){.first = first,
                         .below = first + (is_in_square && row == QS_FOLDED_MIDDLE ? fold->m : 0),
                         .beside = first + (column == QS_FOLDED_MIDDLE)};
}

#endif
