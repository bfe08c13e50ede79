#include "global/review/tables.h"

/* A byte holds no weight above 16, so weights are scaled down until the typical one is this. That
 * keeps their order, and answers are weighed exactly in any case. */
static const double heaviest_typical_weight = 9;

static double weight_of_mean_chance(const qs_place *place) {
    double chances = 0;
    for (size_t fault = 0; fault < place->numbers.count; fault++)
        chances += fmin(place->faults[fault].chance, 1 - place->faults[fault].chance);
    return qs_finite_weight_of(chances / (double)place->numbers.count);
}

static int8_t rounded(double ratio) {
    return (int8_t)fmin(fmax(floor(ratio + 0.5), -QS_MOST_RATIO), QS_MOST_RATIO);
}

static uint8_t surprise_of(double chance, double scale) {
    return (uint8_t)rounded(fmax(0, -scale * qs_log(fmax(chance, DBL_MIN))));
}

static uint32_t other_detector(const qs_place *place, uint32_t fault, uint32_t at) {
    uint32_t first = place->faults[fault].first_detector;
    uint32_t count = place->faults[fault + 1].first_detector - first;
    if (count == 2)
        return place->detectors.items[first + (at == first)];
    return count == 1 ? QS_NO_OTHER : QS_SEVERAL_OTHERS;
}

static void list_links(const qs_place *place, qs_serial_model *serial, qs_model *listed) {
    uint32_t *start = serial->link_start;
    for (size_t at = 0; at < place->detectors.count; at++)
        start[place->detectors.items[at]]++;
    for (uint32_t detector = 0; detector < serial->detectors; detector++) {
        listed->most_links = (uint32_t)qs_max(listed->most_links, start[detector]);
        start[detector] += detector ? start[detector - 1] : 0;
    }
    start[serial->detectors] = (uint32_t)place->detectors.count;
    /* Each start now lies at its list's end, and moves down as the list is filled. */
    for (uint32_t fault = serial->faults; fault-- > 0;) {
        QS_EACH_DETECTOR_IN_PLACE(at, place, fault) {
            uint32_t link = --start[place->detectors.items[at]];
            listed->links[link] =
                (qs_link){.fault = fault, .other = other_detector(place, fault, at)};
            serial->links[link] = (qs_serial_link){.first_row = serial->first_row[fault],
                                                   .end_row = serial->first_row[fault + 1],
                                                   .own_row = at + fault + 1};
        }
    }
}

static qseam_status list_partners(qs_arena *arena, const qs_place *place, double scale,
                                  qs_serial_model *serial, qseam_error *error) {
    serial->partner_start = QS_NEW(arena, uint32_t, serial->faults + (size_t)1);
    serial->partners = QS_NEW(arena, qs_serial_partner, place->pair_count);
    serial->surprise_alone = QS_NEW(arena, uint8_t, serial->faults);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t fault = 0; fault < serial->faults; fault++) {
        serial->partner_start[fault + 1] = place->faults[fault + 1].first_pair;
        serial->surprise_alone[fault] = surprise_of(place->faults[fault].unpaired_chance, scale);
        QS_EACH_PAIR_IN_PLACE(at, place, fault)
        serial->partners[at] = (qs_serial_partner){
            .fault = place->pairs[at].partner,
            .surprise =
                surprise_of(place->pairs[at].mixed_chance / place->faults[fault].chance, scale)};
    }
    return QSEAM_OK;
}

qseam_status qs_tabulate_place(qs_arena *arena, const qs_place *place, qs_place_tables *tables,
                               qseam_error *error) {
    uint32_t faults = (uint32_t)place->numbers.count, detectors = place->detector_count;
    qs_serial_model *serial = &tables->serial;
    *serial = (qs_serial_model){.faults = faults,
                                .detectors = detectors,
                                .first_row = QS_NEW(arena, uint32_t, faults + (size_t)1),
                                .link_start = QS_NEW(arena, uint32_t, detectors + (size_t)1),
                                .links = QS_NEW(arena, qs_serial_link, place->detectors.count),
                                .priors = QS_NEW(arena, int8_t, faults)};
    tables->listed = (qs_model){.all_faults = faults,
                                .all_detectors = detectors,
                                .faults = faults,
                                .detectors = detectors,
                                .first_cell = detectors,
                                .first_grid_fault = faults,
                                .fault_start = QS_NEW(arena, uint32_t, faults + (size_t)1),
                                .fault_detectors = place->detectors.items,
                                .link_start = serial->link_start,
                                .links = QS_NEW(arena, qs_link, place->detectors.count)};
    QS_TRY(qs_arena_status(arena, error));
    double typical = weight_of_mean_chance(place);
    double scale = QS_RATIO_UNIT * heaviest_typical_weight / fmax(typical, heaviest_typical_weight);
    tables->typical_ratio = fmax(1, scale * typical);
    for (uint32_t fault = 0; fault < faults; fault++) {
        uint32_t end = tables->listed.fault_start[fault + 1] =
            place->faults[fault + 1].first_detector;
        serial->first_row[fault + 1] = end + fault + 1;
        serial->priors[fault] = rounded(scale * qs_weight_of(place->faults[fault].chance));
    }
    list_links(place, serial, &tables->listed);
    return place->pair_count ? list_partners(arena, place, scale, serial, error) : QSEAM_OK;
}
