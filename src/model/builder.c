#include "model/builder.h"

#include "base/sort.h"

#include <inttypes.h>

static qseam_status require_countable(qs_index count, const char *what, qseam_error *error) {
    if (count < QS_SEVERAL_OTHERS)
        return QSEAM_OK;
    return QS_BAD_INPUT(error,
                        "one rank or thread would hold %" PRIu64 " %s, and the most is 2^32; split "
                        "each shot over more ranks",
                        count, what);
}

qseam_status qs_model_count(qs_model *model, qseam_error *error) {
    QS_TRY(require_countable(model->fault_numbers.count, "faults", error));
    QS_TRY(require_countable(QS_SIDES * model->detector_numbers.count, "messages", error));
    model->faults = (uint32_t)model->fault_numbers.count;
    model->detectors = (uint32_t)model->detector_numbers.count;
    uint32_t cells = 0;
    for (uint32_t line = 0; line < model->line_count; line++) {
        model->lines[line].first = cells;
        cells += model->lines[line].width;
    }
    model->first_cell = model->detectors - cells;
    model->first_grid_fault = model->faults - 2 * cells;
    return QSEAM_OK;
}

qseam_status qs_model_index_lines(qs_arena *arena, qs_model *model, qseam_error *error) {
    uint32_t alike = 0, count = model->line_count;
    while (alike < count && model->lines[alike].width == model->lines[0].width)
        alike++;
    model->by_width = qs_divider_of(count ? model->lines[0].width : 0);
    if (alike == count)
        return QSEAM_OK;
    qs_index *start = QS_NEW(arena, qs_index, count + (size_t)1);
    model->line_of = QS_NEW(arena, qs_locator, 1);
    QS_TRY(qs_arena_status(arena, error));
    for (uint32_t line = 0; line < count; line++)
        start[line + 1] = start[line] + model->lines[line].width;
    return qs_locator_init(arena, start, count, model->line_of, error);
}

qseam_status qs_builder_expect(qs_builder *builder, size_t faults, size_t ends,
                               qseam_error *error) {
    if (QS_RESERVE(builder->scratch, builder->faults, builder->fault_capacity, faults) &&
        QS_RESERVE(builder->scratch, builder->ends, builder->end_capacity, ends))
        return QSEAM_OK;
    return qs_arena_status(builder->scratch, error);
}

void qs_builder_add(qs_builder *builder, qs_index fault, uint32_t owner, const qs_end *ends,
                    uint32_t count) {
    qs_arena *scratch = builder->scratch;
    bool is_own = owner == builder->part;
    uint32_t local = is_own ? qs_local_number(&builder->model->fault_numbers, fault) : QS_NONE;
    if (is_own &&
        QS_RESERVE(scratch, builder->faults, builder->fault_capacity, builder->fault_count + 1))
        builder->faults[builder->fault_count++] = (struct qs_noted_fault){local, count};
    for (uint32_t i = 0; i < count; i++)
        if ((is_own || ends[i].owner == builder->part) &&
            QS_RESERVE(scratch, builder->ends, builder->end_capacity, builder->end_count + 1))
            builder->ends[builder->end_count++] =
                (struct qs_noted_end){.detector = ends[i].detector,
                                      .owner = ends[i].owner,
                                      .fault_owner = owner,
                                      .degree = ends[i].degree,
                                      .side = ends[i].side};
}

static qseam_status number_ghosts(qs_arena *arena, const qs_builder *builder, qseam_error *error) {
    QS_SCRATCH(scratch);
    size_t count = 0;
    for (size_t i = 0; i < builder->end_count; i++)
        count += builder->ends[i].owner != builder->part;
    uint64_t *ghosts = QS_NEW(&scratch, uint64_t, 2 * count), *next = ghosts;
    QS_TRY(qs_arena_status(&scratch, error));
    for (size_t i = 0; i < builder->end_count; i++)
        if (builder->ends[i].owner != builder->part)
            *next++ = builder->ends[i].detector;
    qs_sort_words(ghosts, ghosts + count, count);
    qs_model *model = builder->model;
    for (size_t i = 0; i < count; i++)
        if (i == 0 || ghosts[i] != ghosts[i - 1])
            qs_numbering_append(arena, &model->ghost_numbers, ghosts[i], 1);
    model->ghosts = (uint32_t)model->ghost_numbers.count;
    return qs_arena_status(arena, error);
}

static bool is_cell(const qs_model *model, uint32_t detector) {
    return detector - model->first_cell < qs_model_cells(model);
}

/* Finds where each listed detector's links start, and each border's. Returns their number. */
static qs_index place_links(const qs_builder *builder) {
    qs_model *model = builder->model;
    for (size_t i = 0; i < builder->end_count; i++) {
        const struct qs_noted_end *end = &builder->ends[i];
        uint32_t detector = qs_model_local_detector(model, end->detector);
        builder->ends[i].local = detector;
        if (detector < model->first_cell)
            model->link_start[detector + 1]++;
        else if (!is_cell(model, detector))
            model->link_start[qs_listed_detector(model, detector) + 1] = end->degree;
    }
    qs_index count = 0;
    model->most_links = QS_SIDES;
    for (uint32_t i = 1; i <= model->first_cell + model->ghosts; i++) {
        model->most_links = (uint32_t)qs_max(model->most_links, model->link_start[i]);
        model->link_start[i] = (uint32_t)(count += model->link_start[i]);
    }
    model->first_cell_slot = (uint32_t)count;
    for (uint32_t line = 0; line < model->line_count; line++) {
        for (qs_side side = 0; side < QS_SIDES; side++) {
            if (model->lines[line].border[side] != QS_NONE) {
                model->lines[line].border[side] = (uint32_t)count;
                count += side < QS_ABOVE ? 1 : model->lines[line].width;
            }
        }
    }
    return count;
}

/* Takes the next free link of a detector, or the one on a cell's side. */
static uint32_t take_link(const qs_model *model, uint32_t detector, qs_side side, uint32_t *taken,
                          uint32_t *slot) {
    if (!is_cell(model, detector)) {
        uint32_t listed = qs_listed_detector(model, detector);
        return *slot = model->link_start[listed] + taken[listed]++;
    }
    uint32_t cell = detector - model->first_cell;
    *slot = (uint32_t)qs_cell_slot(model, side, cell);
    const qs_grid_line *line = qs_line_of_cell(model, cell);
    return line->border[side] + (side < QS_ABOVE ? 0 : cell - line->first);
}

/* Gives each end its link and its slot. `link_of` runs beside `fault_detectors`. */
static void connect_ends(qs_arena *arena, const qs_builder *builder, uint32_t *taken,
                         uint32_t *link_of) {
    qs_model *model = builder->model;
    for (size_t i = 0, own = 0; i < builder->end_count; i++) {
        const struct qs_noted_end *noted = &builder->ends[i];
        uint32_t detector = noted->local, slot = 0;
        uint32_t link = take_link(model, detector, noted->side, taken, &slot);
        qs_route_add(arena, &model->to_detectors, builder->part, noted->fault_owner, noted->owner,
                     slot);
        qs_route_add(arena, &model->from_ghosts, builder->part, noted->fault_owner, noted->owner,
                     detector);
        if (noted->fault_owner == builder->part) {
            model->fault_detectors[own] = detector;
            model->fault_slots[own] = slot;
            link_of[own++] = link;
        }
    }
}

static void fill_links(const qs_model *model, const uint32_t *link_of) {
    for (uint32_t i = 0; i < model->listed_count; i++) {
        uint32_t first = model->fault_start[i], count = model->fault_start[i + 1] - first;
        for (uint32_t end = 0; end < count; end++)
            model->links[link_of[first + end]] =
                (qs_link){model->listed[i], count == 1   ? QS_NO_OTHER
                                            : count == 2 ? model->fault_detectors[first + 1 - end]
                                                         : QS_SEVERAL_OTHERS};
    }
}

qseam_status qs_builder_finish(qs_arena *arena, qs_builder *builder, qseam_error *error) {
    qs_model *model = builder->model;
    QS_TRY(qs_arena_status(builder->scratch, error));
    QS_TRY(require_countable(builder->end_count, "listed ends of faults", error));
    QS_TRY(number_ghosts(arena, builder, error));
    size_t listed_detectors = (size_t)model->first_cell + model->ghosts;
    model->listed_count = (uint32_t)builder->fault_count;
    model->listed = QS_NEW(arena, uint32_t, builder->fault_count);
    model->fault_start = QS_NEW(arena, uint32_t, builder->fault_count + 1);
    model->link_start = QS_NEW(arena, uint32_t, listed_detectors + 1);
    QS_TRY(qs_arena_status(arena, error));
    for (size_t i = 0; i < builder->fault_count; i++) {
        model->listed[i] = builder->faults[i].fault;
        model->fault_start[i + 1] = model->fault_start[i] + builder->faults[i].ends;
    }

    qs_index links = place_links(builder), own_ends = model->fault_start[model->listed_count];
    QS_TRY(
        require_countable(links + (qs_index)QS_SIDES * qs_model_cells(model), "messages", error));
    model->links = QS_NEW(arena, qs_link, links);
    model->fault_detectors = QS_NEW(arena, uint32_t, own_ends);
    model->fault_slots = QS_NEW(arena, uint32_t, own_ends);
    uint32_t *taken = QS_NEW(builder->scratch, uint32_t, listed_detectors);
    uint32_t *link_of = QS_NEW(builder->scratch, uint32_t, own_ends);
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_arena_status(builder->scratch, error));
    for (qs_index i = 0; i < links; i++)
        model->links[i] = (qs_link){QS_NONE, QS_NO_OTHER};
    connect_ends(arena, builder, taken, link_of);
    fill_links(model, link_of);
    QS_TRY(qs_route_finish(arena, &model->from_ghosts, error));
    return qs_route_finish(arena, &model->to_detectors, error);
}
