#include "code/tanner/local_code.h"

#include <stdbool.h>

enum { DRAWS = 200 };

static bool is_orthogonal(uint32_t word, const uint32_t *words, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        if (qs_popcount(word & words[i]) % 2)
            return false;
    return true;
}

/* `echelon` holds a word, or zero, for each lowest bit. Returns whether this one was new to it. */
static bool extend(uint32_t *echelon, uint32_t word) {
    while (word && echelon[qs_lowest_bit(word)])
        word ^= echelon[qs_lowest_bit(word)];
    if (word)
        echelon[qs_lowest_bit(word)] = word;
    return word != 0;
}

static uint32_t next_of_equal_weight(uint32_t word) {
    uint32_t carried = word + (word & -word);
    return carried | (word ^ carried) >> (qs_lowest_bit(word) + 2);
}

static qs_local_code checked_by(uint32_t length, const uint32_t *checks, uint32_t count) {
    qs_local_code code = {.length = length};
    uint32_t echelon[QS_MAX_LOCAL_LENGTH] = {0};
    for (uint32_t weight = 1; weight <= length; weight++)
        for (uint32_t word = (1U << weight) - 1; !(word >> length);
             word = next_of_equal_weight(word))
            if (is_orthogonal(word, checks, count) && extend(echelon, word))
                code.basis[code.dimension++] = word;
    return code;
}

qs_local_code qs_local_code_dual(const qs_local_code *code) {
    return checked_by(code->length, code->basis, code->dimension);
}

qs_local_code qs_local_code_span(uint32_t length, const uint32_t *words, uint32_t count) {
    qs_local_code dual = checked_by(length, words, count);
    return qs_local_code_dual(&dual);
}

static qs_local_code draw(uint32_t length, uint32_t dimension, qs_random *random) {
    uint32_t echelon[QS_MAX_LOCAL_LENGTH] = {0};
    for (uint32_t rank = 0; rank < dimension;)
        rank += extend(echelon, qs_random_below(random, 1U << length));
    return qs_local_code_span(length, echelon, length);
}

/* Ranks codes by the smaller of their own and their dual's distance, and then by the larger. */
static uint64_t merit(const qs_local_code *code) {
    uint32_t own = qs_popcount(code->basis[0]);
    uint32_t dual = qs_popcount(qs_local_code_dual(code).basis[0]);
    return qs_min(own, dual) << 32 | qs_max(own, dual);
}

qs_local_code qs_local_code_random(uint32_t length, uint32_t dimension, qs_random *random) {
    qs_local_code best = {0};
    uint64_t best_merit = 0;
    for (unsigned i = 0; i < DRAWS; i++) {
        qs_local_code code = draw(length, dimension, random);
        uint64_t code_merit = merit(&code);
        if (code_merit > best_merit) {
            best = code;
            best_merit = code_merit;
        }
    }
    return best;
}
