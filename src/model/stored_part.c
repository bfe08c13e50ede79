#include "model/stored_part.h"

#include "model/builder.h"

static uint32_t fault_owner(const qs_stored_model *stored, const uint32_t *byte_owner,
                            uint32_t fault) {
    const qs_sparse *detectors = &stored->detectors;
    return qs_sparse_weight(detectors, fault)
               ? byte_owner[detectors->column[detectors->start[fault]] / 8]
               : 0;
}

static uint32_t bits_in_byte(const qs_stored_model *stored, size_t byte) {
    return (uint32_t)qs_min(8, stored->detectors.columns - 8 * byte);
}

qseam_status qs_stored_slices(qs_arena *arena, const qs_stored_model *stored,
                              const uint32_t *byte_owner, uint32_t rank, uint32_t parts_a_rank,
                              qs_slice *errors, qs_slice *detectors, uint32_t **error_owner,
                              qseam_error *error) {
    uint32_t *owner = *error_owner = QS_NEW(arena, uint32_t, stored->errors);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t i = 0; i < stored->errors; i++)
        owner[i] = QS_NONE;
    *errors = *detectors = (qs_slice){0};
    for (size_t byte = 0; byte < qs_bytes_for(stored->detectors.columns); byte++)
        qs_slice_append(arena, detectors, rank, bits_in_byte(stored, byte),
                        byte_owner[byte] / parts_a_rank);
    for (uint32_t fault = 0; fault < stored->detectors.rows; fault++)
        owner[stored->error_of[fault]] = fault_owner(stored, byte_owner, fault);
    /* An error that was merged into another is never chosen, and goes with the one before it. */
    for (uint32_t i = 0; i < stored->errors; i++) {
        if (owner[i] == QS_NONE)
            owner[i] = i ? owner[i - 1] : 0;
        qs_slice_append(arena, errors, rank, 1, owner[i] / parts_a_rank);
    }
    QS_TRY(qs_route_finish(arena, &errors->shared, error));
    return qs_route_finish(arena, &detectors->shared, error);
}

static void number_own(qs_arena *arena, const qs_stored_model *stored, const uint32_t *byte_owner,
                       uint32_t part, const qs_slice *errors, const qs_slice *detectors,
                       qs_model *model) {
    for (size_t byte = 0; byte < qs_bytes_for(stored->detectors.columns); byte++) {
        if (byte_owner[byte] != part)
            continue;
        qs_runs_add(arena, &model->detector_bits, qs_slice_position(detectors, 8 * byte),
                    model->detector_numbers.count, bits_in_byte(stored, byte));
        qs_numbering_append(arena, &model->detector_numbers, 8 * byte, bits_in_byte(stored, byte));
    }
    for (uint32_t fault = 0; fault < stored->detectors.rows; fault++) {
        if (fault_owner(stored, byte_owner, fault) != part)
            continue;
        qs_runs_add(arena, &model->fault_bits, qs_slice_position(errors, stored->error_of[fault]),
                    model->fault_numbers.count, 1);
        qs_numbering_append(arena, &model->fault_numbers, fault, 1);
    }
}

static qseam_status list_faults(qs_builder *builder, const qs_stored_model *stored,
                                const uint32_t *byte_owner, qseam_error *error) {
    const qs_sparse *detectors = &stored->detectors;
    uint32_t *degree = QS_NEW(builder->scratch, uint32_t, detectors->columns);
    qs_end *ends = QS_NEW(builder->scratch, qs_end, qs_sparse_max_weight(detectors));
    QS_TRY(qs_arena_status(builder->scratch, error));
    for (uint32_t entry = 0; entry < qs_sparse_entries(detectors); entry++)
        degree[detectors->column[entry]]++;
    for (uint32_t fault = 0; fault < detectors->rows; fault++) {
        uint32_t count = 0;
        QS_EACH_IN_ROW (entry, detectors, fault) {
            uint32_t detector = detectors->column[entry];
            ends[count++] =
                (qs_end){detector, byte_owner[detector / 8], degree[detector], QS_SIDES};
        }
        qs_builder_add(builder, fault, fault_owner(stored, byte_owner, fault), ends, count);
    }
    return QSEAM_OK;
}

/* A fault goes once to each other part that owns a partner of it. */
static qseam_status route_to_partners(qs_arena *arena, const qs_stored_model *stored,
                                      const uint32_t *byte_owner, uint32_t part, qs_model *model,
                                      qseam_error *error) {
    const qs_sparse *of = &stored->partners.of;
    for (uint32_t fault = 0; fault < of->rows; fault++) {
        uint32_t from = fault_owner(stored, byte_owner, fault);
        QS_EACH_IN_ROW (entry, of, fault) {
            uint32_t to = fault_owner(stored, byte_owner, of->column[entry]);
            bool is_new = to != from && (from == part || to == part);
            for (uint32_t earlier = of->start[fault]; earlier < entry && is_new; earlier++)
                is_new = fault_owner(stored, byte_owner, of->column[earlier]) != to;
            if (is_new)
                qs_route_add(arena, &model->to_partners, part, from, to,
                             from == part ? qs_local_number(&model->fault_numbers, fault) : fault);
        }
    }
    return qs_route_finish(arena, &model->to_partners, error);
}

static qseam_status list_partners(qs_arena *arena, const qs_partners *all, qs_model *model,
                                  qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_leg *received = &model->to_partners.receive;
    uint32_t *local = QS_NEW(&scratch, uint32_t, all->of.rows), entries = 0;
    QS_TRY(qs_arena_status(&scratch, error));
    for (size_t i = 0; i < received->count; i++)
        local[received->transfers[i].item] = model->faults + (uint32_t)i;
    for (uint32_t fault = 0; fault < model->faults; fault++) {
        uint32_t overall = (uint32_t)qs_overall_number(&model->fault_numbers, fault);
        local[overall] = fault;
        entries += qs_sparse_weight(&all->of, overall);
    }
    qs_partners own = model->partners = (qs_partners){
        {model->faults, model->faults + (uint32_t)received->count,
         QS_NEW(arena, uint32_t, model->faults + (size_t)1), QS_NEW(arena, uint32_t, entries)},
        QS_NEW(arena, float, entries),
        QS_NEW(arena, float, model->faults)};
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t fault = 0, at = 0; fault < model->faults; fault++) {
        uint32_t overall = (uint32_t)qs_overall_number(&model->fault_numbers, fault);
        QS_EACH_IN_ROW (entry, &all->of, overall) {
            own.of.column[at] = local[all->of.column[entry]];
            own.share[at++] = all->share[entry];
        }
        own.of.start[fault + 1] = at;
        own.alone[fault] = all->alone[overall];
    }
    return QSEAM_OK;
}

qseam_status qs_model_of_stored(qs_arena *arena, const qs_stored_model *stored,
                                const uint32_t *byte_owner, uint32_t part, const qs_slice *errors,
                                const qs_slice *detectors, qs_model *model, qseam_error *error) {
    QS_SCRATCH(scratch);
    *model = (qs_model){.all_faults = stored->detectors.rows,
                        .all_detectors = stored->detectors.columns,
                        .observables = &stored->observables};
    number_own(arena, stored, byte_owner, part, errors, detectors, model);
    QS_TRY(qs_model_count(model, error));
    double *probability = QS_NEW(arena, double, model->faults);
    model->probability = probability;
    model->observable_row = QS_NEW(arena, uint32_t, model->faults);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t fault = 0; fault < model->faults; fault++) {
        uint32_t overall = (uint32_t)qs_overall_number(&model->fault_numbers, fault);
        probability[fault] = stored->probability[overall];
        model->observable_row[fault] =
            qs_sparse_weight(&stored->observables, overall) ? overall : QS_NONE;
    }
    if (stored->partners.of.start) {
        QS_TRY(route_to_partners(arena, stored, byte_owner, part, model, error));
        QS_TRY(list_partners(arena, &stored->partners, model, error));
    }
    qs_builder builder = {.scratch = &scratch, model, part};
    QS_TRY(list_faults(&builder, stored, byte_owner, error));
    return qs_builder_finish(arena, &builder, error);
}
