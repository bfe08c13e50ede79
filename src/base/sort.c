#include "base/sort.h"

#include <string.h>

enum { FEW = 48, DIGIT_BITS = 8, DIGITS = 1 << DIGIT_BITS };

void qs_sort_by_insertion(uint64_t *words, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t word = words[i];
        size_t at = i;
        for (; at > 0 && words[at - 1] > word; at--)
            words[at] = words[at - 1];
        words[at] = word;
    }
}

/* Keeps the order of words whose digit is the same. */
static void sort_by_digit(const uint64_t *from, uint64_t *to, size_t count, unsigned shift) {
    size_t next[DIGITS] = {0}, total = 0;
    for (size_t i = 0; i < count; i++)
        next[(from[i] >> shift) % DIGITS]++;
    for (unsigned digit = 0; digit < DIGITS; digit++) {
        total += next[digit];
        next[digit] = total - next[digit];
    }
    for (size_t i = 0; i < count; i++)
        to[next[(from[i] >> shift) % DIGITS]++] = from[i];
}

/* A radix sort from the lowest digit up, which skips the bits that all the words share. */
void qs_sort_words(uint64_t *words, uint64_t *spare, size_t count) {
    if (count <= FEW) {
        qs_sort_by_insertion(words, count);
        return;
    }
    uint64_t varying = 0, *from = words, *to = spare;
    for (size_t i = 0; i < count; i++)
        varying |= words[i] ^ words[0];
    while (varying) {
        unsigned shift = (unsigned)__builtin_ctzll(varying);
        sort_by_digit(from, to, count, shift);
        varying &= ~((uint64_t)(DIGITS - 1) << shift);
        uint64_t *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != words)
        memcpy(words, from, count * sizeof *words);
}
