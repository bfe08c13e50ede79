/* Guessing which name was meant. */
#ifndef QS_BASE_SPELLING_H
#define QS_BASE_SPELLING_H

#include <stddef.h>

/* Zero-initialise it, and have it compare each name in turn. */
typedef struct qs_guess {
    const char *name; /* the closest so far, or NULL if none is close */
    size_t distance;
} qs_guess;

/* A name is close if the word is its start, or differs from it by about one edit in four letters.
 * Case and leading dashes do not count, a missing end is one edit, and a tie goes to the first. */
void qs_guess_compare(qs_guess *guess, const char *word, const char *name);

#endif
