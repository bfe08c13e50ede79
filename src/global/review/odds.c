/* The constants here were chosen so that failures come as often as the odds say, on surface, colour
 * and bicycle circuits and on codes. bench/calibration.py shows how well they do. */
#include "global/review/odds.h"

/* A class is as likely as all its answers together, so its lightest one tells less than its weight
 * says. A class with many light answers is found by many tries, so votes tell the rest. */
static const double weight_share = 0.45;
static const double vote_share = 0.67;

/* An answer below this many logicals' weight may be an error of less than half the distance. That
 * must not lose to a heavier one, so there votes do not count. */
static const double light_share = 1.3;
static const double weight_share_if_light = 0.68;

/* The odds of the unfound classes grow with the answer's weight, and with the classes found. */
static const double unfound_lead = 7.9;
static const double unfound_power_of_weight = 0.75;
static const double unfound_power_of_classes = 1.7;

static const double least_lead_of_island = 10;

/* A rival is close within this weight, or that of this many typical faults if that is more. */
static const double close_weight = 12;
static const double close_faults = 2;

static double weight_of(const qs_answer *answer) {
    return (double)answer->weight / QS_WEIGHT_UNIT;
}

double qs_lead_over(const qs_place *place, const qs_answers *answers, const qs_answer *answer,
                    const qs_answer *rival) {
    double gap = weight_of(rival) - weight_of(answer);
    if (weight_of(answers->kept) < light_share * place->logical_weight)
        return weight_share_if_light * gap;
    return weight_share * gap + vote_share * qs_log((answer->votes + 1.0) / (rival->votes + 1.0));
}

const qs_answer *qs_likeliest_answer(const qs_place *place, const qs_answers *answers) {
    const qs_answer *best = answers->kept;
    for (const qs_answer *answer = best + 1; answer < answers->kept + answers->count; answer++)
        best = qs_lead_over(place, answers, answer, best) > 0 ? answer : best;
    return best;
}

double qs_lead_over_unfound(const qs_place *place, const qs_answers *answers) {
    double logicals =
        place->logical_weight > 0 ? weight_of(answers->kept) / place->logical_weight : 1;
    return unfound_lead - unfound_power_of_weight * qs_log(fmax(logicals, 0.1)) -
           unfound_power_of_classes * qs_log(answers->count);
}

double qs_lead_of_island(double logical_weight, double weight) {
    return least_lead_of_island + weight_share_if_light * fmax(0, logical_weight - 2 * weight);
}

bool qs_is_close(const qs_answers *answers, const qs_answer *rival) {
    const qs_answer *best = answers->kept;
    double typical = weight_of(best) / (double)qs_max(1, best->faults.count);
    return weight_of(rival) - weight_of(best) < fmax(close_weight, close_faults * typical);
}

bool qs_is_clear(const qs_answers *answers) {
    const qs_answer *best = answers->kept;
    return 2 * best->votes >= answers->votes &&
           (answers->count == 1 || !qs_is_close(answers, best + 1));
}
