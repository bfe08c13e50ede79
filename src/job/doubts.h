/* Signs that a file was not saved as its writer meant, or that the options do not suit it. */
#ifndef QS_JOB_DOUBTS_H
#define QS_JOB_DOUBTS_H

#include "job/groups.h"
#include "store/transfer.h"

enum { QS_LIT_BINS = 512 };

/* Where one rank found lit checks, in its slices of a table. To bound the memory, shots go into
 * bins that widen as needed, and each bin keeps only its first and last lit shot. Zero-initialise
 * it. */
typedef struct qs_lit_shots {
    uint64_t count;
    unsigned shift; /* a bin is 2^shift shots wide */
    /* From a bin's first lit shot to one past its last. `end` is 0 if it has none. */
    uint64_t first[QS_LIT_BINS], end[QS_LIT_BINS];
} qs_lit_shots;

/* Local. Excerpts must come in the order of their shots, and hold what was read: this many layers
 * of each. A shot counts once its layers are known to light something. */
void qs_lit_shots_add(qs_lit_shots *lit, qs_excerpt excerpt, size_t layers);

/* Collective. HDF5 does not record which parts of a contiguous dataset, or of a chunk, were
 * written. So this warns of runs of blank shots that chance cannot explain, unless a run lies
 * between two lit shots of one bin. */
void qs_doubt_blank_shots(const qs_groups *groups, const qs_table *syndromes, qs_lit_shots lit,
                          qs_warnings *warnings);

/* Local. Warns if so many shots are impossible that their bits are probably out of order. */
void qs_doubt_bit_order(const qs_table *syndromes, uint64_t impossible, qs_warnings *warnings);

/* Local. The same where some fault is ruled out, which is then the likelier cause. Returns whether
 * it warned. */
bool qs_doubt_certainty(const qs_workload *load, const qs_table *syndromes, uint64_t impossible,
                        qs_warnings *warnings);

/* Local. Passes on the warnings from number `first`, as notices. */
void qs_say_warnings(const qs_groups *groups, const qs_warnings *warnings, size_t first);

#endif
