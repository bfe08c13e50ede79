/* Times union-find on erasures along one long seam. It needs 2 GB of memory. */
#include "base/clock.h"
#include "staged/patch/clusters.h"
#include "tests/support/long_seam.h"

#include <stdio.h>

enum { TURNS = 5 };

static const char *const pattern_names[SEAM_PATTERNS] = {"Zigzag", "Zigzag and errors",
                                                         "Random strip"};

/* The best of a few turns on the same shot, in ms, or a negative number if it is not corrected. */
static double time_pattern(long_seam *s, seam_pattern pattern) {
    double best = 0;
    for (unsigned turn = 0; turn < TURNS; turn++) {
        qs_random random = qs_random_stream(1, QS_FOR_ERASURE, 0, 0);
        long_seam_sample(s, pattern, &random);
        s->clusters->system.toggles = 0;
        double start = qs_now();
        long_seam_decode(s);
        double seconds = qs_now() - start;
        best = turn == 0 || seconds < best ? seconds : best;
    }
    return long_seam_is_corrected(s) ? 1e3 * best : -1;
}

int main(void) {
    printf("Each pair is ms, and toggles in the seam system for each check.\n\n");
    printf("| Squares at the seam | Checks beside it |");
    for (seam_pattern pattern = 0; pattern < SEAM_PATTERNS; pattern++)
        printf(" %s |", pattern_names[pattern]);
    printf(" No lit check |\n|---|---|---|---|---|---|\n");
    for (uint32_t squares = 2; squares <= 4; squares++) {
        for (uint32_t checks = 1000; checks <= 16000; checks *= 4) {
            QS_SCRATCH(arena);
            long_seam *s = long_seam_new(&arena, squares, checks / squares);
            printf("| %u | %u |", squares, checks);
            for (seam_pattern pattern = 0; pattern < SEAM_PATTERNS; pattern++) {
                double milliseconds = time_pattern(s, pattern);
                if (milliseconds < 0) {
                    fprintf(stderr, "\nThe correction does not have the shot's syndrome.\n");
                    return 1;
                }
                printf(" %.2f, %.1f |", milliseconds, (double)s->clusters->system.toggles / checks);
            }
            /* Checking the correction has cleared the syndrome, so this times the scan of it. */
            double start = qs_now();
            long_seam_decode(s);
            printf(" %.2f |\n", 1e3 * (qs_now() - start));
        }
    }
    return 0;
}
