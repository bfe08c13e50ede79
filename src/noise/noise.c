#include "noise/noise.h"

#include "base/logarithm.h"

/* Stored samples depend on this. */
enum { BLOCK = 1 << 14 };

const char *const qs_channel_names[] = {"x", "z", "xz", "depolarizing", NULL};

bool qs_channel_has(qs_channel channel, qs_pauli pauli) {
    return channel != (pauli == QS_X_ERRORS ? QS_NOISE_Z : QS_NOISE_X);
}

double qs_channel_flip_rate(qs_channel channel, double p) {
    return channel == QS_NOISE_DEPOLARIZING ? 2 * p / 3 : p;
}

/* Finds the first hit at or after `from` in the current block, or else stops at the block's end. */
static inline void draw(qs_hits *hits, qs_index from) {
    qs_index block_end = (hits->block + 1) * BLOCK;
    double gap = qs_log(qs_random_unit(&hits->random)) * hits->scale;
    hits->pending = gap < (double)(int64_t)(block_end - from);
    hits->qubit = hits->pending ? from + (qs_index)(int64_t)gap : block_end;
    if (hits->purpose == QS_FOR_DEPOLARIZING)
        hits->flips = (1 + qs_random_below(&hits->random, 3)) >> hits->pauli & 1;
    else if (hits->purpose == QS_FOR_ERASURE)
        hits->flips = qs_random_word(&hits->random) >> hits->pauli & 1;
}

static void enter_block(qs_hits *hits, qs_index block) {
    hits->block = block;
    hits->random = qs_random_stream(hits->seed, hits->purpose, hits->shot, block);
    draw(hits, block * BLOCK);
}

static qs_hits start(const qs_noise *noise, qs_purpose purpose, double rate, qs_pauli pauli,
                     uint64_t shot) {
    bool silent = rate < 1e-300;
    return (qs_hits){.flips = true,
                     .block = UINT64_MAX,
                     .scale = silent || rate >= 1 ? 0 : 1 / qs_log_one_minus(rate),
                     .seed = noise->seed,
                     .shot = shot,
                     .purpose = purpose,
                     .pauli = pauli,
                     .silent = silent};
}

qs_hits qs_pauli_hits(const qs_noise *noise, qs_pauli pauli, uint64_t shot) {
    qs_purpose purpose = noise->channel == QS_NOISE_DEPOLARIZING ? QS_FOR_DEPOLARIZING
                         : pauli == QS_X_ERRORS                  ? QS_FOR_X_NOISE
                                                                 : QS_FOR_Z_NOISE;
    return start(noise, purpose, qs_channel_has(noise->channel, pauli) ? noise->p : 0, pauli, shot);
}

qs_hits qs_erasure_hits(const qs_noise *noise, qs_pauli pauli, uint64_t shot) {
    return start(noise, QS_FOR_ERASURE, noise->erasure, pauli, shot);
}

/* A hit is `pending` from when it is drawn until qs_hits_next hands it out. */
static inline void draw_unless_pending(qs_hits *hits) {
    if (!hits->pending && hits->qubit < (hits->block + 1) * BLOCK)
        draw(hits, hits->qubit + 1);
}

void qs_hits_seek(qs_hits *hits, qs_index from, qs_index end) {
    hits->end = end;
    if (hits->silent)
        return;
    if (hits->block != from / BLOCK)
        enter_block(hits, from / BLOCK);
    draw_unless_pending(hits);
    while (hits->pending && hits->qubit < from)
        draw(hits, hits->qubit + 1);
}

bool qs_hits_next(qs_hits *hits) {
    if (hits->silent)
        return false;
    draw_unless_pending(hits);
    while (!hits->pending && hits->qubit < hits->end)
        enter_block(hits, hits->block + 1);
    if (hits->qubit >= hits->end)
        return false;
    hits->pending = false;
    return true;
}
