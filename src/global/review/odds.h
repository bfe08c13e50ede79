/* What the answers of some tries say about which class is right. A lead is the natural log of the
 * odds of one class against another. Everything here is local, and needs at least one answer. */
#ifndef QS_GLOBAL_REVIEW_ODDS_H
#define QS_GLOBAL_REVIEW_ODDS_H

#include "global/review/answers.h"

const qs_answer *qs_likeliest_answer(const qs_place *place, const qs_answers *answers);

/* Of one kept answer's class over another's. */
double qs_lead_over(const qs_place *place, const qs_answers *answers, const qs_answer *answer,
                    const qs_answer *rival);

/* Of the likeliest class over all those that no try has found. */
double qs_lead_over_unfound(const qs_place *place, const qs_answers *answers);

/* Of an island that is not in doubt, from its weight and that of the lightest logical. */
double qs_lead_of_island(double logical_weight, double weight);

/* Whether a kept answer is so near the lightest that a better one of its class might be lighter. */
bool qs_is_close(const qs_answers *answers, const qs_answer *rival);

/* Whether more tries are unlikely to change the likeliest class. */
bool qs_is_clear(const qs_answers *answers);

#endif
