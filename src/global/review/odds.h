/* What the answers of some tries say about which class is right. Everything here is local. */
#ifndef QS_GLOBAL_REVIEW_ODDS_H
#define QS_GLOBAL_REVIEW_ODDS_H

#include "global/review/answers.h"

/* Each of these needs at least one answer. */

const qs_answer *qs_likeliest_answer(const qs_answers *answers);

/* The natural log of the odds of one kept answer's class against another's. */
double qs_lead_over(const qs_answer *answer, const qs_answer *rival);

/* Likewise, of the likeliest class against all those that no try has found. */
double qs_lead_over_unfound(const qs_answers *answers);

/* Likewise, of an island that is not in doubt, from its weight and that of the lightest logical. */
double qs_lead_of_island(double logical_weight, double weight);

/* Whether more tries are unlikely to change the likeliest class. */
bool qs_is_clear(const qs_answers *answers);

#endif
