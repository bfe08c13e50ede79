/* A snapshot holds what a decoder and a sampler keep of some long shots in progress. It is a
 * small HDF5 file beside the unfinished output, and each new one replaces the last in one step. */
#ifndef QS_STORE_SNAPSHOT_H
#define QS_STORE_SNAPSHOT_H

#include "decoding/decoder.h"
#include "noise/shots.h"
#include "store/checkpoint.h"

typedef struct qs_unfinished {
    qs_range shots;
    uint64_t layers_done;
} qs_unfinished;

/* How many of those shots are left once all before `done` are finished. */
static inline uint64_t qs_unfinished_from(qs_unfinished all, uint64_t done) {
    uint64_t finished = done - all.shots.first;
    return finished < all.shots.count ? all.shots.count - finished : 0;
}

/* The run that a snapshot belongs to. */
typedef struct qs_snapshot {
    const char *path;
    const qs_identity *identity;
    const qs_parts *parts;     /* of this rank's group */
    const qs_batch_form *form; /* with the size of a batch */
    const qs_decoder *decoder; /* NULL if nothing is decoded */
    const qs_shots *sampled;   /* for each type of error; NULL if nothing is sampled */
} qs_snapshot;

/* The path of a result's snapshot, or NULL without memory. */
const char *qs_snapshot_path(qs_arena *arena, const char *result_path);

/* Collective. The decoder of this rank's group holds the shots `own`, which may be none.
 * *saved is the shots of the latest snapshot, and is brought up to date. With fewer ranks than the
 * run before, `all` may be only some of those. The old snapshot then stays, for the others. */
qseam_status qs_snapshot_save(const qs_snapshot *snapshot, qs_team *world, qs_unfinished all,
                              qs_range own, qs_unfinished *saved, qseam_error *error);

/* Local. Removes the file, and what a kill in the middle of saving it may have left. */
void qs_snapshot_remove(const qs_snapshot *snapshot);

/* Local. The shots that the snapshot holds. They are none if it is missing, or is another run's. */
qseam_status qs_snapshot_find(const qs_snapshot *snapshot, qs_unfinished *all, qseam_error *error);

/* Collective over the decoder's team. Restores the decoder's state for the shots `own`, which are
 * among `all`. */
qseam_status qs_snapshot_load(const qs_snapshot *snapshot, qs_unfinished all, qs_range own,
                              qseam_error *error);

#endif
