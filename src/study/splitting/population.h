/* A population of failing errors gives one estimate of a failure rate, by population annealing.
 *
 * It starts at a scale of the noise where failures are common, and samples both their rate and its
 * members there. Each step walks the members, and lowers the scale a little. Along the way it takes
 * candidates for the lower scale, each with a ratio whose mean is the ratio of the two failure
 * rates. The next members are drawn from the candidates, by those ratios. The product of the mean
 * ratios may be far from the truth, but its own mean over many populations is not.
 *
 * Everything here is local. */
#ifndef QS_STUDY_SPLITTING_POPULATION_H
#define QS_STUDY_SPLITTING_POPULATION_H

#include "base/word_list.h"
#include "study/splitting/logicals.h"
#include "study/splitting/walk.h"

/* Each level has twice the members of the one before, and twice the moves in a step. */
enum { QS_LEVELS = 6 };

static inline size_t qs_members_at(uint64_t level) {
    return (size_t)32 << level;
}

/* In each level, this number is no population but the search that checks the others. It starts from
 * light logical errors and walks at the scale 1, where it should come to errors like theirs. */
enum { QS_SEARCH = 0 };

/* All of a population that can be told between two steps. It is saved and sent as it lies. */
typedef struct qs_population_head {
    uint64_t level, number;
    uint64_t steps, decodes; /* so far */
    uint64_t is_finished;
    uint64_t ancestors; /* how many of the first members have descendants at the end */
    double log_scale, log_rate;
    double shares[QS_MOVES], thinning; /* the share of the noise that the next step takes away */
} qs_population_head;

typedef struct qs_population {
    qs_population_head head;
    /* A finished population keeps only some of its members, pruned, with the fewest hits first. */
    size_t count;
    qs_list *members;
    uint32_t *ancestor_of;
} qs_population;

/* What all the populations of an estimate have in common. */
typedef struct qs_annealing {
    uint64_t seed;
    double first_log_scale;
    qs_logicals logicals; /* only the search needs them */
} qs_annealing;

/* Finds a scale of at least 1 at which a few in a hundred shots fail, and gives its logarithm. That
 * is -1 if no shot failed at any scale, of which QS_TRIAL_SHOTS were at the scale 1. */
enum { QS_TRIAL_SHOTS = 128 };
qseam_status qs_find_first_scale(qs_walker *walker, uint64_t seed, double *log_scale,
                                 qseam_error *error);

/* Makes the population that follows `last` after one more step, in memory from `arena`. Before the
 * first step, a population has only a level and a number. */
qseam_status qs_population_step(qs_walker *walker, const qs_annealing *annealing,
                                const qs_population *last, qs_arena *arena, qs_population *next,
                                qseam_error *error);

/* Appends the population to the words. Check the arena afterwards. */
void qs_population_pack(const qs_population *population, qs_arena *arena, qs_word_list *words);

/* Reads one from *at, and advances that. Fails if the words cannot be one of these events'. */
qseam_status qs_population_unpack(const qs_events *events, const qs_word_list *words, size_t *at,
                                  qs_arena *arena, qs_population *population, qseam_error *error);

#endif
