#include "noise/noise.h"

#include "model/stored_graph.h"

#include "base/logarithm.h"

/* A hit is a qubit that the noise strikes, and takes 16 random bits. QS_GAP_BITS of them go towards
 * its gap, the number of qubits skipped before it. The rest are its kind, which picks its Pauli. */
enum { HIT_BITS = 16, BINS = 1 << QS_GAP_BITS, KINDS = 1 << (HIT_BITS - QS_GAP_BITS) };
enum { HITS_A_WORD = 64 / HIT_BITS, UNDECIDED = UINT16_MAX };

const char *const qs_channel_names[] = {"x", "z", "xz", "depolarizing", NULL};

bool qs_channel_has(qs_channel channel, qs_pauli pauli) {
    return channel != (pauli == QS_X_ERRORS ? QS_NOISE_Z : QS_NOISE_X);
}

qseam_status qs_graph_of_noise(qs_arena *arena, qs_subject subject, const qs_noise *noise,
                               qs_graph *graph, qseam_error *error) {
    qs_code_noise faults = {.depolarizing = noise->channel == QS_NOISE_DEPOLARIZING,
                            .p = noise->p,
                            .q = noise->q,
                            .layers = noise->cycles + 1};
    for (qs_pauli pauli = 0; pauli < QS_PAULIS; pauli++)
        faults.has_type[pauli] = qs_channel_has(noise->channel, pauli);
    return qs_subject_graph(arena, subject, faults, graph, error);
}

double qs_channel_flip_rate(qs_channel channel, double p) {
    return channel == QS_NOISE_DEPOLARIZING ? 2 * p / 3 : p;
}

qseam_status qs_kept_by_circuit(qs_channel channel, qs_pauli *kept, qseam_error *error) {
    *kept = channel == QS_NOISE_Z ? QS_Z_ERRORS : QS_X_ERRORS;
    if (channel == QS_NOISE_X || channel == QS_NOISE_Z)
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        "the noise is '%s'; a circuit's noise is always depolarizing, and "
                        "--noise x keeps the Z logicals, or --noise z the X logicals",
                        qs_channel_names[channel]);
}

/* The gap is g if a uniform number lies between (1 - rate)^(g + 1) and (1 - rate)^g. */
static void tabulate_gaps(qs_hits *hits, double rate) {
    memset(hits->gaps, 0xFF, sizeof hits->gaps);
    double top = BINS;
    for (uint16_t gap = 0; top * rate >= 1; gap++) {
        double bottom = top * (1 - rate);
        for (unsigned bin = (unsigned)top; bin >= bottom + 1; bin--)
            hits->gaps[bin - 1] = gap;
        top = bottom;
    }
}

/* An erasure's kind, modulo 4, is its Pauli as a bit for X and a bit for Z. Depolarizing noise
 * leaves out the identity. */
static bool kind_flips(qs_purpose purpose, unsigned kind, qs_pauli pauli) {
    if (purpose == QS_FOR_DEPOLARIZING)
        return (1 + kind % 3) >> pauli & 1;
    return purpose != QS_FOR_ERASURE || kind >> pauli & 1;
}

static void init_hits(qs_hits *hits, qs_purpose purpose, double rate, qs_pauli pauli) {
    hits->purpose = purpose;
    hits->silent = rate < 1e-300;
    if (hits->silent)
        return;
    hits->scale = rate >= 1 ? 0 : 1 / qs_log_one_minus(rate);
    hits->flips = 0;
    for (unsigned kind = 0; kind < KINDS; kind++)
        hits->flips |= (uint16_t)(kind_flips(purpose, kind, pauli) << kind);
    tabulate_gaps(hits, rate);
}

void qs_sampler_init(qs_sampler *sampler, const qs_noise *noise, qs_pauli pauli, qs_index qubits) {
    qs_purpose purpose = noise->channel == QS_NOISE_DEPOLARIZING ? QS_FOR_DEPOLARIZING
                         : pauli == QS_X_ERRORS                  ? QS_FOR_X_NOISE
                                                                 : QS_FOR_Z_NOISE;
    *sampler = (qs_sampler){.seed = noise->seed, .qubits = qubits, .block = UINT64_MAX};
    init_hits(&sampler->paulis, purpose, qs_channel_has(noise->channel, pauli) ? noise->p : 0,
              pauli);
    init_hits(&sampler->erasures, QS_FOR_ERASURE, noise->erasure, pauli);
}

void qs_sampler_init_measurements(qs_sampler *sampler, const qs_noise *noise, qs_pauli pauli,
                                  qs_index checks) {
    *sampler = (qs_sampler){.seed = noise->seed, .qubits = checks, .block = UINT64_MAX};
    init_hits(&sampler->paulis,
              pauli == QS_X_ERRORS ? QS_FOR_X_MEASUREMENTS : QS_FOR_Z_MEASUREMENTS,
              noise->cycles ? noise->q : 0, pauli);
    init_hits(&sampler->erasures, QS_FOR_ERASURE, 0, pauli);
}

/* For when the table of gaps cannot decide from a uniform number's leading bits. This draws the
 * rest of the number, and computes the gap. */
static uint32_t exact_gap(const qs_hits *hits, unsigned bin, qs_random *random) {
    double gap = qs_log((bin + qs_random_unit(random)) / BINS) * hits->scale;
    return gap < QS_NOISE_BLOCK ? (uint32_t)gap : QS_NOISE_BLOCK;
}

static inline void place(qs_sampler *sampler, const qs_hits *hits, qs_purpose purpose, uint32_t at,
                         unsigned kind, qs_random *random) {
    /* Three Paulis share the other fifteen kinds evenly. */
    if (purpose == QS_FOR_DEPOLARIZING && kind == KINDS - 1)
        kind = qs_random_below(random, 3);
    bool certain = purpose != QS_FOR_DEPOLARIZING && purpose != QS_FOR_ERASURE;
    sampler->flips[at / 64] ^= (uint64_t)(certain || hits->flips >> kind & 1) << at % 64;
    if (purpose == QS_FOR_ERASURE)
        sampler->erased[at / 64] |= UINT64_C(1) << at % 64;
}

/* Inlined, so that each purpose gets a loop of its own. */
__attribute__((always_inline)) static inline void
draw_hits(qs_sampler *sampler, const qs_hits *hits, qs_purpose purpose, uint32_t size) {
    qs_random random =
        qs_random_stream(sampler->seed, hits->purpose, sampler->draw.shot, sampler->block);
    random.counter[3] = sampler->draw.layer;
    for (uint32_t at = 0;;) {
        uint64_t word = qs_random_word(&random);
        uint32_t gaps[HITS_A_WORD];
        for (unsigned i = 0; i < HITS_A_WORD; i++)
            gaps[i] = hits->gaps[(word >> HIT_BITS * i) % BINS];
#pragma GCC unroll 4
        for (unsigned i = 0; i < HITS_A_WORD; i++, word >>= HIT_BITS) {
            at += __builtin_expect(gaps[i] == UNDECIDED, 0) ? exact_gap(hits, word % BINS, &random)
                                                            : gaps[i];
            if (at >= size)
                return;
            place(sampler, hits, purpose, at++, word / BINS % KINDS, &random);
        }
    }
}

static void draw_block(qs_sampler *sampler, qs_draw draw, qs_index block) {
    uint32_t size = (uint32_t)qs_min(QS_NOISE_BLOCK, sampler->qubits - block * QS_NOISE_BLOCK);
    sampler->draw = draw;
    sampler->block = block;
    memset(sampler->flips, 0, qs_bytes_for(size));
    if (!sampler->paulis.silent && sampler->paulis.purpose == QS_FOR_DEPOLARIZING)
        draw_hits(sampler, &sampler->paulis, QS_FOR_DEPOLARIZING, size);
    else if (!sampler->paulis.silent)
        draw_hits(sampler, &sampler->paulis, QS_FOR_X_NOISE, size);
    if (!sampler->erasures.silent) {
        memset(sampler->erased, 0, qs_bytes_for(size));
        draw_hits(sampler, &sampler->erasures, QS_FOR_ERASURE, size);
    }
}

void qs_sampler_read(qs_sampler *sampler, qs_draw draw, qs_index from, qs_index count,
                     qs_bits_at flips, qs_bits_at erased) {
    for (qs_index done = 0; done < count;) {
        qs_index block = (from + done) / QS_NOISE_BLOCK, at = (from + done) % QS_NOISE_BLOCK;
        qs_index bits = qs_min(count - done, QS_NOISE_BLOCK - at);
        if (draw.shot != sampler->draw.shot || draw.layer != sampler->draw.layer ||
            block != sampler->block)
            draw_block(sampler, draw, block);
        qs_bits_xor(flips.row, flips.at + done, (const uint8_t *)sampler->flips, at, bits);
        if (erased.row)
            qs_bits_xor(erased.row, erased.at + done, (const uint8_t *)sampler->erased, at, bits);
        done += bits;
    }
}
