/* What a review finds in one place, as words that can be sent, and how those of many places merge.
 *
 * A finding is a set of faults that lights nothing. It is either a change, which the place would
 * toggle in the correction, or a rival, which leads from there to another class. Places overlap, so
 * of the findings of one kind that share a fault, only the strongest counts. Everything is local.
 */
#ifndef QS_GLOBAL_REVIEW_FINDINGS_H
#define QS_GLOBAL_REVIEW_FINDINGS_H

#include "global/islands.h"
#include "global/review/tries.h"

/* Appends a trial's findings. If the place is one of many that overlap, it leaves those on its rim
 * to the others. Check both arenas afterwards. */
void qs_write_findings(qs_splicer *splicer, const qs_trial *trial, bool overlaps, qs_arena *arena,
                       qs_word_list *findings);

/* Work space. Set `arena` and zero the rest. */
typedef struct qs_merger {
    qs_arena *arena;
    const uint64_t **sorted;
    size_t capacity;
    qs_map used; /* faults */
} qs_merger;

/* As qs_merge_findings, and returns the odds. Check both arenas afterwards. */
double qs_settle_findings(qs_merger *merger, qs_numbers findings, qs_arena *arena,
                          qs_word_list *changes);

#endif
