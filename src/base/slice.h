/* A slice is one rank's part of a bit row: the bytes that hold any of its bits, back to back.
 *
 * Blocks do not start on byte boundaries, so ranks may share a byte. All of them read it, and the
 * owner of its first bit writes it. A team of one has the whole row as its slice. */
#ifndef QS_BASE_SLICE_H
#define QS_BASE_SLICE_H

#include "base/bits.h"
#include "base/team.h"

/* Ranges of bytes, with where each starts in the whole row and in the slice. */
typedef struct qs_spans {
    size_t count, capacity;
    struct qs_span {
        size_t in_row, in_slice, bytes;
    } * spans;
} qs_spans;

/* Where some blocks of bits lie in a slice, and where they lie in another row, the frame, which is
 * laid out as the decoder wants them. If `reversed`, each block runs backwards in the frame. */
typedef struct qs_runs {
    bool reversed;
    size_t count, capacity;
    struct qs_run {
        qs_index in_slice, in_frame, bits;
    } * runs;
} qs_runs;

/* Where a bit of the frame lies in the slice. The runs must ascend in the frame, and hold it. */
static inline qs_index qs_runs_find(const qs_runs *runs, qs_index in_frame) {
    const struct qs_run *run = runs->runs;
    for (size_t left = runs->count; left > 1; left -= left / 2)
        run += run[left / 2].in_frame <= in_frame ? left / 2 : 0;
    return run->in_slice + (in_frame - run->in_frame);
}

typedef struct qs_slice {
    qs_index row_bits;
    size_t bytes;
    qs_spans reads, writes;
    qs_runs own;          /* the rank's own bits, and their places in the whole row */
    qs_route shared;      /* sends each shared byte to the rank that writes it */
    uint32_t last_writer; /* of the row's last byte so far */
} qs_slice;

/* Appends a block to the row, starting from a zeroed slice. If `rank` owns the block, returns the
 * bit where it starts in the slice. End with qs_route_finish on `shared`. */
qs_index qs_slice_append(qs_arena *arena, qs_slice *slice, uint32_t rank, qs_index bits,
                         uint32_t owner);

/* Allocates that many rows, each as long as the slice. */
static inline qs_rows qs_slice_rows(qs_arena *arena, const qs_slice *slice, size_t count) {
    return qs_rows_new(arena, count, 8 * (qs_index)slice->bytes);
}

/* Where one of the rank's own bits of the row lies in its slice. */
static inline qs_index qs_slice_position(const qs_slice *slice, qs_index in_row) {
    return qs_runs_find(&slice->own, in_row);
}

/* The reverse: the bit of the row that lies at one of the rank's own positions. */
static inline qs_index qs_slice_bit(const qs_slice *slice, qs_index position) {
    const struct qs_run *run = slice->own.runs;
    for (size_t left = slice->own.count; left > 1; left -= left / 2)
        run += run[left / 2].in_slice <= position ? left / 2 : 0;
    return run->in_frame + (position - run->in_slice);
}

/* Collective. Gives the writer of each shared byte the bits that other ranks hold of it. On entry,
 * a rank's slice must be zero outside its own bits. */
qseam_status qs_slice_merge(const qs_slice *slice, qs_team *team, qs_rows rows, size_t shots,
                            qseam_error *error);

/* Joins the block to the run before it where it can. Check the arena afterwards. */
void qs_runs_add(qs_arena *arena, qs_runs *runs, qs_index in_slice, qs_index in_frame,
                 qs_index bits);

/* Gathering XORs the blocks from the slice into the frame, and scattering does the reverse. */
void qs_runs_gather(const qs_runs *runs, uint8_t *frame, const uint8_t *slice);
void qs_runs_scatter(const qs_runs *runs, uint8_t *slice, const uint8_t *frame);

#endif
