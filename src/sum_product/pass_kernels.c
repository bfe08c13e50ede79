#include "sum_product/detector_rule.h"
#include "sum_product/fault_rule.h"

/* Up to this degree a node has a loop of its own, with its messages in registers. */
enum { FEW = 7 };

/* Runs `body` on each vector of `total` bytes, with `at` as its first byte and `count` as its
 * length. Whole vectors and single bytes each get a copy of the body that knows their length. */
// NOLINTBEGIN(bugprone-macro-parentheses,bugprone-branch-clone): names, and the copies
#define EACH_VECTOR(at, count, total, body)                                                        \
    do {                                                                                           \
        size_t at = 0, count = WIDTH;                                                              \
        for (; at + WIDTH <= (total); at += WIDTH)                                                 \
            body;                                                                                  \
        count = (total)-at;                                                                        \
        if (count == 1)                                                                            \
            body;                                                                                  \
        else if (count)                                                                            \
            body;                                                                                  \
    } while (0)
// NOLINTEND(bugprone-macro-parentheses,bugprone-branch-clone)

/* The work space holds the tree of the largest node, and after it that node's slots. */
static int8_t **slots_of_large_node(const qs_sum_product *state) {
    size_t degree = qs_max(state->model->most_links + 2, state->order.most_degree);
    return (int8_t **)((int8_t *)state->tree + 2 * degree * QS_VECTOR_SLACK);
}

QS_ALWAYS_INLINE void faults_of_degree(const qs_pass *pass, fault_rule rule,
                                       const qs_fault_group *group, uint32_t degree, int8_t **slots,
                                       bytes *before) {
    int8_t *messages = pass->state->messages;
    size_t lanes = pass->lanes;
    const uint32_t *row = group->table, *end = row + (size_t)group->count * (degree + 1);
    for (; row < end; row += degree + 1) {
        size_t first = row[0] * lanes;
#pragma GCC unroll 7
        for (uint32_t i = 0; i < degree; i++)
            slots[i] = messages + row[1 + i] * lanes;
        EACH_VECTOR(at, count, lanes,
                    update_fault(rule, first + at, slots, at, degree, before, count));
    }
}

QS_ALWAYS_INLINE void faults_of_small_degree(const qs_pass *pass, const qs_fault_group *group,
                                             uint32_t degree) {
    int8_t *slots[FEW];
    bytes before[FEW];
    if (is_plain(pass))
        faults_of_degree(pass, plain_rule(pass), group, degree, slots, before);
    else
        faults_of_degree(pass, fault_rule_of(pass), group, degree, slots, before);
}

static void listed_faults(const qs_pass *pass, const qs_fault_group *group) {
    switch (group->degree) {
    case 2:
        faults_of_small_degree(pass, group, 2);
        break;
    case 3:
        faults_of_small_degree(pass, group, 3);
        break;
    case 4:
        faults_of_small_degree(pass, group, 4);
        break;
    default:
        faults_of_degree(pass, fault_rule_of(pass), group, group->degree,
                         slots_of_large_node(pass->state), pass->state->tree);
    }
}

/* Consecutive faults that each join two cells. */
QS_ALWAYS_INLINE void run_of_faults(fault_rule rule, size_t first, int8_t *earlier, int8_t *later,
                                    size_t total) {
    int8_t *const slots[2] = {earlier, later};
    bytes before[2];
    EACH_VECTOR(at, count, total, update_fault(rule, first + at, slots, at, 2, before, count));
}

QS_ALWAYS_INLINE void lines_of_faults(const qs_pass *pass, fault_rule rule, uint32_t first_line,
                                      uint32_t end_line) {
    const qs_model *model = pass->state->model;
    size_t lanes = pass->lanes;
    int8_t *side[QS_SIDES];
    for (qs_side i = 0; i < QS_SIDES; i++)
        side[i] = pass->state->messages + qs_cell_slot(model, i, 0) * lanes;
    for (const qs_grid_line *line = model->lines + first_line; line < model->lines + end_line;
         line++) {
        size_t at = line->first * lanes, line_bytes = line->width * lanes;
        run_of_faults(rule, qs_first_across(model, line) * lanes, side[QS_RIGHT] + at,
                      side[QS_LEFT] + at + lanes, line_bytes - lanes);
        if (line->border[QS_BELOW] == QS_NONE)
            run_of_faults(rule, qs_first_down(model, line) * lanes, side[QS_BELOW] + at,
                          side[QS_ABOVE] + at + line_bytes, line_bytes);
    }
}

static void grid_faults(const qs_pass *pass, uint32_t first_line, uint32_t end_line) {
    if (is_plain(pass))
        lines_of_faults(pass, plain_rule(pass), first_line, end_line);
    else
        lines_of_faults(pass, fault_rule_of(pass), first_line, end_line);
}

/* A fault of the top layer has no later detector. In that detector's place lies layer 0 of the next
 * shot, which has no earlier fault, and hears that such a fault never happens. */
QS_ALWAYS_INLINE void update_measurement(fault_rule rule, size_t at, int8_t *upward,
                                         int8_t *downward, bytes below_top, size_t count) {
    bytes prior = load(rule.priors + at, count), from_earlier = load(upward, count);
    bytes from_later = load(downward, count) & below_top,
          to_later = add_clamped(prior, from_earlier);
    bytes mean_ratio = add_to_mean(rule, at, add_clamped(to_later, from_later), count);
    store(upward, rule.ends_mean ? mean_ratio : add_clamped(prior, from_later), count);
    store(downward, choose(below_top, rule.ends_mean ? mean_ratio : to_later, all(QS_NEVER)),
          count);
}

static void measurement_faults(const qs_pass *pass, uint32_t first, uint32_t end) {
    const qs_sum_product *state = pass->state;
    fault_rule rule = fault_rule_of(pass);
    size_t lanes = pass->lanes, total = (end - first) * lanes, advance = WIDTH % lanes;
    size_t first_fault = ((size_t)state->model->faults + first) * lanes;
    int8_t *upward = state->upward + first * lanes, *downward = state->downward + first * lanes;
    const int8_t *below_top = state->below_top;
    for (size_t at = 0, lane = 0; at < total; at += WIDTH) {
        update_measurement(rule, first_fault + at, upward + at, downward + at,
                           load(below_top + lane, WIDTH), total - at);
        lane += advance;
        lane -= lane >= lanes ? lanes : 0;
    }
}

/* Adds the slots of the measurement faults after a detector, and before it: one lane earlier. */
QS_ALWAYS_INLINE uint32_t add_time_slots(const qs_pass *pass, uint32_t detector, int8_t **slots,
                                         uint32_t degree) {
    slots[degree] = pass->state->upward + detector * pass->lanes;
    slots[degree + 1] = pass->state->downward + detector * pass->lanes - 1;
    return degree + 2;
}

QS_ALWAYS_INLINE void run_of_detectors(const qs_pass *pass, uint32_t first, size_t total,
                                       int8_t *const *slots, uint32_t degree, sizes *tree) {
    int8_t *lit = pass->state->lit + first * pass->lanes;
    if (pass->ends_mean)
        EACH_VECTOR(at, count, total, explain_detector(lit, slots, at, degree, count));
    else
        EACH_VECTOR(at, count, total, update_detector(lit, slots, at, degree, tree, count));
}

QS_ALWAYS_INLINE void small_detectors(const qs_pass *pass, uint32_t first, size_t total,
                                      int8_t *const *given, uint32_t degree) {
    int8_t *slots[FEW];
    sizes tree[2 * FEW];
#pragma GCC unroll 7
    for (uint32_t i = 0; i < degree; i++)
        slots[i] = given[i];
    run_of_detectors(pass, first, total, slots, degree, tree);
}

QS_ALWAYS_INLINE void detectors(const qs_pass *pass, uint32_t first, size_t total,
                                int8_t *const *slots, uint32_t degree) {
    if (degree == 4)
        small_detectors(pass, first, total, slots, 4);
    else if (degree == 5)
        small_detectors(pass, first, total, slots, 5);
    else if (degree == 6)
        small_detectors(pass, first, total, slots, 6);
    else if (degree == 7)
        small_detectors(pass, first, total, slots, 7);
    else if (degree)
        run_of_detectors(pass, first, total, slots, degree, pass->state->tree);
}

static void listed_detectors(const qs_pass *pass, uint32_t first, uint32_t end) {
    const uint32_t *start = pass->state->model->link_start;
    int8_t **slots = slots_of_large_node(pass->state), *messages = pass->state->messages;
    size_t lanes = pass->lanes;
    for (uint32_t detector = first; detector < end; detector++) {
        uint32_t degree = start[detector + 1] - start[detector];
        int8_t *slot = messages + start[detector] * lanes;
        for (uint32_t i = 0; i < degree; i++)
            slots[i] = slot + i * lanes;
        if (pass->measurement_faults)
            degree = add_time_slots(pass, detector, slots, degree);
        detectors(pass, detector, lanes, slots, degree);
    }
}

static void cells(const qs_pass *pass, uint32_t first, uint32_t end) {
    const qs_model *model = pass->state->model;
    int8_t *slots[QS_SIDES + 2];
    for (qs_side side = 0; side < QS_SIDES; side++)
        slots[side] = pass->state->messages +
                      qs_cell_slot(model, side, first - model->first_cell) * pass->lanes;
    detectors(pass, first, (end - first) * pass->lanes, slots,
              pass->measurement_faults ? add_time_slots(pass, first, slots, QS_SIDES) : QS_SIDES);
}

static void negatives(const int8_t *ratios, size_t words, uint64_t *bits) {
    for (size_t word = 0; word < words; word++) {
        uint64_t found = 0;
        for (size_t at = 0; at < 64; at += WIDTH)
            found |= sign_bits(load(ratios + 64 * word + at, WIDTH)) << at;
        bits[word] = found;
    }
}

const qs_pass_kernels QS_KERNELS_HERE(qs_pass_kernels) = {
    listed_faults, grid_faults, measurement_faults, listed_detectors, cells, negatives};
