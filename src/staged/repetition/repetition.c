#include "staged/repetition/repetition.h"

/* Bit i becomes the parity of bits 0 to i. */
static uint64_t running_parity(uint64_t word) {
    for (unsigned shift = 1; shift < 64; shift *= 2)
        word ^= word << shift;
    return word;
}

/* Adds the cost of the qubits in a field to *total, and that of the flipped ones to *flipped. */
static void weigh(const qs_region *region, qs_index at, unsigned width, uint64_t values,
                  int64_t *flipped, int64_t *total) {
    uint64_t erased = region->erased ? qs_field(region->erased, at, width) : 0;
    if (!region->weights) {
        *flipped += qs_popcount(values & ~erased);
        *total += width - (erased ? qs_popcount(erased) : 0);
        return;
    }
    for (unsigned i = 0; i < width; i++) {
        int64_t weight = erased >> i & 1 ? 0 : region->weights[at + i];
        *flipped += weight * (int64_t)(values >> i & 1);
        *total += weight;
    }
}

qs_verdict qs_repetition_decode(const qs_region *region, uint8_t *bits) {
    int64_t flipped = 0, total = region->centre_cost; /* with the centre unflipped */
    for (uint32_t arm = 0; arm < region->arms; arm++) {
        qs_index at = (qs_index)region->slots[arm] * region->m, end = at + region->m;
        for (uint64_t carry = 0; at < end; at += QS_BITS_FIELD) {
            unsigned width = qs_field_width(end - at);
            uint64_t checks = qs_field(bits, at, width);
            uint64_t values = (running_parity(checks) ^ -carry) & qs_low_mask(width);
            qs_field_xor(bits, at, checks ^ values);
            weigh(region, at, width, values, &flipped, &total);
            carry = values >> (width - 1);
        }
    }
    int64_t saving = flipped - (total - flipped);
    if (saving > 0)
        qs_repetition_invert(region, bits);
    return (qs_verdict){saving > 0, (uint64_t)(saving > 0 ? saving : -saving), total};
}

void qs_repetition_invert(const qs_region *region, uint8_t *bits) {
    for (uint32_t arm = 0; arm < region->arms; arm++)
        qs_bits_invert(bits, (qs_index)region->slots[arm] * region->m, region->m);
}
