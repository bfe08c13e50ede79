/* Vectors of bytes, as wide as the instruction set that the including file is compiled for. */
#ifndef QS_SUM_PRODUCT_VECTORS_H
#define QS_SUM_PRODUCT_VECTORS_H

#include <stddef.h>
#include <stdint.h>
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
typedef uint8_t sizes __attribute__((vector_size(WIDTH))); /* absolute values, up to 128 */
typedef uint16_t byte_pairs __attribute__((vector_size(WIDTH)));

/* The first `count` bytes mean something, and a whole vector may be read. A single byte is moved by
 * itself, because reading a vector that overlaps a recent store stalls the processor. */
static inline bytes load(const int8_t *from, size_t count) {
    bytes result = {0};
    if (count == 1)
        return result + *from;
    memcpy(&result, from, sizeof result);
    return result;
}

static inline bytes all(int8_t value) {
    return (bytes){0} + value;
}

/* Takes `chosen` where the mask is all ones, and `otherwise` where it is zero. */
static inline bytes choose(bytes mask, bytes chosen, bytes otherwise) {
    return (chosen & mask) | (otherwise & ~mask);
}

/* Changes only the first `count` bytes, but may read and write back a whole vector. */
static inline void store(int8_t *to, bytes value, size_t count) {
    static const uint64_t ones_then_zeros[16] = {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                                 UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    if (count == 1) {
        *to = value[0];
        return;
    }
    if (count < WIDTH)
        value = choose(load((const int8_t *)ones_then_zeros + 64 - count, WIDTH), value,
                       load(to, WIDTH));
    memcpy(to, &value, sizeof value);
}

/* x86 has no shift of bytes, so this shifts pairs and clears what crossed over. */
static inline sizes shifted_down(sizes a, unsigned places) {
    return (sizes)((byte_pairs)a >> places) & (uint8_t)(UINT8_MAX >> places);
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

static inline sizes subtract_clamped(sizes a, sizes b) {
    return (sizes)NATIVE(subs_epu8)((native)a, (native)b);
}

/* Rounded up. */
static inline sizes mean(sizes a, sizes b) {
    return (sizes)NATIVE(avg_epu8)((native)a, (native)b);
}

/* A bit for each byte that is negative. */
static inline uint64_t sign_bits(bytes a) {
#if WIDTH == 64
    return _mm512_movepi8_mask((native)a);
#else
    return (uint32_t)_mm256_movemask_epi8((native)a);
#endif
}

#else

static inline sizes smaller(sizes a, sizes b) {
    for (size_t i = 0; i < WIDTH; i++)
        a[i] = a[i] < b[i] ? a[i] : b[i];
    return a;
}

static inline bytes add_clamped(bytes a, bytes b) {
    bytes sum = (bytes)((sizes)a + (sizes)b), wrapped = ((a ^ sum) & (b ^ sum)) < 0;
    return choose(wrapped, (a < 0) ^ INT8_MAX, sum);
}

static inline sizes size_of(bytes a) {
    return smaller((sizes)a, -(sizes)a);
}

static inline sizes subtract_clamped(sizes a, sizes b) {
    return a - smaller(a, b);
}

/* Rounded up, and with no sum that could overflow. */
static inline sizes mean(sizes a, sizes b) {
    return (a | b) - shifted_down(a ^ b, 1);
}

static inline uint64_t sign_bits(bytes a) {
    uint64_t halves[2], bits = 0;
    memcpy(halves, &a, sizeof halves);
    for (size_t i = 0; i < 2; i++)
        bits |= ((halves[i] & 0x8080808080808080) * 0x0002040810204081 >> 56) << 8 * i;
    return bits;
}

#endif

/* The size, made negative where `sign` is. */
static inline bytes with_sign(sizes size, bytes sign) {
#if WIDTH == 32
    return (bytes)_mm256_sign_epi8((native)size, (native)(sign | 1));
#else
    bytes negative = sign < 0;
    return ((bytes)size ^ negative) - negative;
#endif
}

#endif
