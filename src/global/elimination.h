/* Handling one tight fault, and reading the solution off the pivots at the end. */
#ifndef QS_GLOBAL_ELIMINATION_H
#define QS_GLOBAL_ELIMINATION_H

#include "global/rows.h"

/* Retires the fault's pivot, unless it has left every cut by now. Its rows must be in memory. */
void qs_eliminate(qs_growth *growth, uint32_t position);

/* Whether the cut that a pivot retired with holds an odd number of this part's chosen faults. */
static inline bool qs_chosen_parity(const qs_growth *growth, qs_pivot pivot) {
    const qs_growth_row *row = &growth->rows[pivot.row];
    bool parity = false;
    for (uint32_t i = 0; i < row->size; i++)
        parity ^= growth->faults[row->cut[i]].chosen;
    return parity;
}

/* Chooses the pivot's fault if its row would otherwise be left odd. All later pivots must have been
 * settled. */
static inline void qs_settle(qs_growth *growth, qs_pivot pivot) {
    growth->faults[pivot.fault].chosen =
        growth->rows[pivot.row].odd ^ qs_chosen_parity(growth, pivot);
}

#endif
