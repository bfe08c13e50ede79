/* Adds faults to a shot's outputs for good. Any part may commit any fault. The bits that it flips
 * go to the ranks that hold them, where the first thread alone writes. */
#ifndef QS_GLOBAL_COMMITS_H
#define QS_GLOBAL_COMMITS_H

#include "base/mail.h"
#include "global/held_layers.h"

/* It serves one thread. */
typedef struct qs_committer {
    qs_mail *mail; /* among the parts */
    qs_held_layers *held;
    const qs_batch *batches; /* the caller sets these two for each view */
    size_t shot;

    uint8_t *flipped; /* a bit for each of the graph's observables */
    int64_t weight;
    double last_chance; /* most faults have the same as the one before */
    int64_t last_weight;
    uint32_t *observables; /* work space */
    qs_index *detectors;
} qs_committer;

/* Local. Check the mail's arena afterwards. */
qs_committer qs_committer_new(qs_mail *mail, qs_held_layers *held);

/* Local. Puts a fault into the correction, or takes one out that is in it. */
void qs_commit_fault(qs_committer *committer, qs_index fault, bool is_added);

/* Local. Notes that committed faults flip this detector, which lies at or above the next cut. */
void qs_explain_detector(qs_committer *committer, qs_index detector);

/* Local. The same for all of a fault's detectors from `first` on. */
void qs_explain_detectors_of(qs_committer *committer, qs_index fault, qs_index first);

/* Collective over the parts. Writes what has been committed since the last call. */
void qs_finish_commits(qs_committer *committer, bool explains_detectors);

#endif
