#include "global/review/odds.h"

static const double weight_share = 0.7;
static const double vote_share = 0.7;
static const double clear_lead = 12;

static double score_of(const qs_answer *answer) {
    return vote_share * qs_log(answer->votes + 1.0) -
           weight_share * (double)answer->weight / QS_WEIGHT_UNIT;
}

double qs_lead_over(const qs_answer *answer, const qs_answer *rival) {
    return score_of(answer) - score_of(rival);
}

const qs_answer *qs_likeliest_answer(const qs_answers *answers) {
    const qs_answer *best = answers->kept;
    for (const qs_answer *answer = best + 1; answer < answers->kept + answers->count; answer++)
        best = qs_lead_over(answer, best) > 0 ? answer : best;
    return best;
}

double qs_lead_over_unfound(const qs_answers *answers) {
    return answers->count > 1 ? 8 + 2.0 * answers->kept[0].votes / answers->votes : 11;
}

double qs_lead_of_island(double logical_weight, double weight) {
    return fmin(700, 10 + weight_share * fmax(0, logical_weight - 2 * weight));
}

bool qs_is_clear(const qs_answers *answers) {
    const qs_answer *best = answers->kept;
    return 2 * best->votes >= answers->votes &&
           (answers->count == 1 || best[1].weight - best->weight >= clear_lead * QS_WEIGHT_UNIT);
}
