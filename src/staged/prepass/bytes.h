/* Vectors of bytes, as wide as the instruction set that this file is compiled for. */
#ifndef QS_STAGED_PREPASS_BYTES_H
#define QS_STAGED_PREPASS_BYTES_H

#include "staged/prepass/nodes.h"

#include <string.h>

#if defined(__AVX512BW__)
#define WIDTH 64
#define NATIVE(name) _mm512_##name
#elif defined(__AVX2__)
#define WIDTH 32
#define NATIVE(name) _mm256_##name
#else
#define WIDTH 16
#endif

typedef int8_t bytes __attribute__((vector_size(WIDTH)));
typedef uint8_t sizes __attribute__((vector_size(WIDTH)));

static inline bytes load(const int8_t *from) {
    bytes result;
    memcpy(&result, from, sizeof result);
    return result;
}

static inline void store(int8_t *to, bytes value) {
    memcpy(to, &value, sizeof value);
}

static inline bytes all(int8_t value) {
    return (bytes){0} + value;
}

#ifdef NATIVE
#include <immintrin.h>

typedef long long native __attribute__((vector_size(WIDTH)));

static inline sizes smaller(sizes a, sizes b) {
    return (sizes)NATIVE(min_epu8)((native)a, (native)b);
}

static inline bytes add_clamped(bytes a, bytes b) {
    return (bytes)NATIVE(adds_epi8)((native)a, (native)b);
}

static inline sizes size_of(bytes a) {
    return (sizes)NATIVE(abs_epi8)((native)a);
}

static inline uint64_t sign_bits(bytes a) {
#if WIDTH == 64
    return _mm512_movepi8_mask((native)a);
#else
    return (uint32_t)_mm256_movemask_epi8((native)a);
#endif
}

static inline sizes subtract_clamped(sizes a, sizes b) {
    return (sizes)NATIVE(subs_epu8)((native)a, (native)b);
}

/* Rounded up. */
static inline sizes mean(sizes a, sizes b) {
    return (sizes)NATIVE(avg_epu8)((native)a, (native)b);
}

#else

static inline sizes smaller(sizes a, sizes b) {
    for (size_t i = 0; i < WIDTH; i++)
        a[i] = a[i] < b[i] ? a[i] : b[i];
    return a;
}

static inline bytes add_clamped(bytes a, bytes b) {
    bytes sum = (bytes)((sizes)a + (sizes)b), wrapped = ((a ^ sum) & (b ^ sum)) < 0;
    return (sum & ~wrapped) | (((a < 0) ^ INT8_MAX) & wrapped);
}

static inline sizes size_of(bytes a) {
    return smaller((sizes)a, -(sizes)a);
}

static inline uint64_t sign_bits(bytes a) {
    uint64_t halves[2], bits = 0;
    memcpy(halves, &a, sizeof halves);
    for (size_t i = 0; i < 2; i++)
        bits |= ((halves[i] & 0x8080808080808080) * 0x0002040810204081 >> 56) << 8 * i;
    return bits;
}

static inline sizes subtract_clamped(sizes a, sizes b) {
    return a - smaller(a, b);
}

/* Sizes are at most 127, so the sum fits. */
static inline sizes mean(sizes a, sizes b) {
    return (a + b + 1) >> 1;
}

#endif

#endif
