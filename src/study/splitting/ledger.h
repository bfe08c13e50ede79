/* The ledger holds an estimate's populations, and says what follows from them.
 *
 * Populations are independent, so their spread gives the interval. They are looked at in the order
 * of their numbers, and only at certain counts. So where an estimate ends depends on neither the
 * ranks nor the timing. If those of one level disagree or collapse, they are too small for the
 * problem, and the next level starts afresh.
 *
 * Everything here is local. */
#ifndef QS_STUDY_SPLITTING_LEDGER_H
#define QS_STUDY_SPLITTING_LEDGER_H

#include "study/splitting/population.h"

/* Set `arena` and `events`, and zero the rest. */
typedef struct qs_ledger {
    qs_arena *arena;
    const qs_events *events;
    bool has_scale;
    double first_log_scale; /* as from qs_find_first_scale */
    uint64_t scale_decodes; /* that it took to find that */
    struct qs_ledger_level {
        struct qs_ledger_entry {
            qs_arena *arena;
            qs_population population;
        } * entries;
        size_t count, capacity;
    } levels[QS_LEVELS];
} qs_ledger;

/* One that has not begun has just its level and number. Its members last until it is replaced. */
qs_population qs_ledger_get(const qs_ledger *ledger, uint64_t level, uint64_t number);

/* Takes packed populations from `at` to the end of the words. Each replaces an earlier state of
 * itself, but never a later one. */
qseam_status qs_ledger_take(qs_ledger *ledger, const qs_word_list *words, size_t at,
                            qseam_error *error);

/* The whole ledger as words, and back. Check the arena after saving. */
void qs_ledger_save(const qs_ledger *ledger, qs_arena *arena, qs_word_list *words);
qseam_status qs_ledger_load(qs_ledger *ledger, const qs_word_list *words, qseam_error *error);

/* Why an estimate has not converged. */
typedef enum qs_doubt {
    QS_CONVERGED,
    QS_NOTHING_FAILED,
    QS_TOO_FEW_POPULATIONS,
    QS_POPULATIONS_DISAGREE,
    QS_POPULATIONS_COLLAPSE,
    QS_LIGHTER_ERROR_MISSED,
    QS_NOT_CHECKED,
    QS_NOT_PRECISE,
} qs_doubt;

/* A phrase for each doubt, which is empty for QS_CONVERGED. */
extern const char *const qs_doubt_phrases[];

typedef struct qs_conclusion {
    double rate, low, high; /* with a 95% interval; the rate is NaN if no population has finished */
    qs_doubt doubt;
    uint64_t level, populations; /* that the rate is from */
    double ancestors;            /* of a population's last members, on average */
    uint64_t decodes;            /* of the finished work that it took to get here */

    /* More work would change nothing. Otherwise, the populations of `next_level` up to the number
     * `needed` are, and `expected` is a guess at how many will be in the end. */
    bool is_final;
    uint64_t next_level, needed, expected;
} qs_conclusion;

/* The estimate is precise enough when `high` is at most (1 + precision) times the rate. */
qs_conclusion qs_conclude(const qs_ledger *ledger, double precision);

/* The distinct pruned errors that the conclusion's populations and search ended with, those with
 * the fewest hits first, and among those the likeliest. They share the ledger's memory. */
qseam_status qs_list_light_errors(const qs_ledger *ledger, const qs_conclusion *conclusion,
                                  qs_arena *arena, qs_list **errors, size_t *count,
                                  qseam_error *error);

#endif
