#include "model/model.h"

void qs_take_observables(const qs_sparse *observables, uint8_t *rows, uint8_t *result) {
    QS_EACH_BIT (row, rows, 0, observables->rows)
        QS_EACH_IN_ROW (entry, observables, row)
            qs_bit_flip(result, observables->column[entry]);
    memset(rows, 0, qs_bytes_for(observables->rows));
}

bool qs_model_shares(const qs_model *model, uint32_t detector) {
    qs_link room[QS_SIDES];
    const qs_link *links = NULL;
    bool shares = detector >= model->detectors;
    for (uint32_t i = qs_model_links(model, detector, room, &links); i-- > 0;)
        shares |= links[i].fault == QS_NONE;
    return shares;
}

qs_index qs_model_overall_detector(const qs_model *model, uint32_t detector) {
    return detector < model->detectors
               ? qs_overall_number(&model->detector_numbers, detector)
               : qs_overall_number(&model->ghost_numbers, detector - model->detectors);
}

uint32_t qs_model_local_detector(const qs_model *model, qs_index overall) {
    uint32_t own = qs_local_number(&model->detector_numbers, overall);
    uint32_t ghost = own == QS_NONE ? qs_local_number(&model->ghost_numbers, overall) : QS_NONE;
    return ghost == QS_NONE ? own : model->detectors + ghost;
}
