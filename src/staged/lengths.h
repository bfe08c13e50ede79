/* Edge lengths for the patch that a thread is about to decode. */
#ifndef QS_STAGED_LENGTHS_H
#define QS_STAGED_LENGTHS_H

#include "staged/prepass/prepass.h"

typedef struct qs_lengths {
    const qs_subdomain *subdomain;
    uint8_t *axes[2], *seams;
} qs_lengths;

/* Check the arena before using it. */
qs_lengths qs_lengths_new(qs_arena *arena, const qs_subdomain *subdomain);

/* Gives each of the patch's qubits a length that grows with the size of its ratio. */
void qs_lengths_weigh(const qs_lengths *lengths, qs_shot_range range, size_t shot, qs_patch *patch);

/* Gives the patch's erased qubits length 0. A patch without any is left as it was. */
void qs_lengths_erase(const qs_lengths *lengths, const uint8_t *erasures, qs_patch *patch);

#endif
