#include "base/spelling.h"

#include "base/integers.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <strings.h>

enum { LONGEST = 32, SHORTEST_START = 3 };

static bool alike(char a, char b) {
    return tolower((unsigned char)a) == tolower((unsigned char)b);
}

/* The fewest letters to add, drop, change or swap with a neighbour. */
static size_t count_slips(const char *a, size_t a_length, const char *b, size_t b_length) {
    size_t slips[LONGEST + 1][LONGEST + 1] = {0}; /* between the first i and the first j letters */
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            size_t least = i + j;
            if (i > 0 && j > 0)
                least = qs_min(qs_min(slips[i - 1][j], slips[i][j - 1]) + 1,
                               slips[i - 1][j - 1] + !alike(a[i - 1], b[j - 1]));
            if (i > 1 && j > 1 && alike(a[i - 1], b[j - 2]) && alike(a[i - 2], b[j - 1]))
                least = qs_min(least, slips[i - 2][j - 2] + 1);
            slips[i][j] = least;
        }
    }
    return slips[a_length][b_length];
}

void qs_guess_compare(qs_guess *guess, const char *word, const char *name) {
    const char *typed = word + strspn(word, "-"), *meant = name + strspn(name, "-");
    size_t typed_length = strlen(typed), meant_length = strlen(meant);
    if (typed_length > LONGEST || meant_length > LONGEST)
        return;
    size_t slips = count_slips(typed, typed_length, meant, meant_length);
    bool starts = typed_length >= SHORTEST_START && strncasecmp(typed, meant, typed_length) == 0;
    if (starts)
        slips = qs_min(slips, 1);
    if ((starts || slips <= (meant_length + 1) / 4) && (!guess->name || slips < guess->distance))
        *guess = (qs_guess){name, slips};
}
