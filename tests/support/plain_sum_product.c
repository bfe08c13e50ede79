#include "tests/support/plain_sum_product.h"

#include <stdlib.h>

/* The arithmetic */

static int clamped(int value, int least, int most) {
    return value < least ? least : value > most ? most : value;
}

static int add(int a, int b) {
    return clamped(a + b, INT8_MIN, INT8_MAX);
}

/* The size of the ratio of the XOR of two faults, from the sizes of theirs. */
static int combine(int a, int b) {
    const int softening = QS_RATIO_UNIT;
    return clamped((a + b + 1) / 2 - softening, 0, a < b ? a : b);
}

/* The size of a detector's message, from that of its other faults' XOR. */
static int scaled(int size) {
    return size - (size + 4) / 8;
}

/* log(1 + exp(-ratio)) */
static int softened_minus(int ratio) {
    return add(clamped(-ratio, 0, INT8_MAX), clamped(5 - abs(ratio) / 4, 0, 5));
}

/* A qubit's prior, given what the other type's detectors say of it. */
static int joint_prior(int alone, int evidence) {
    if (qs_ratio_is_certain((int8_t)alone))
        return alone;
    return add(alone, softened_minus(add(evidence, alone)) - softened_minus(evidence));
}

static uint32_t rounds_in_mean(uint32_t rounds) {
    return rounds > 4 ? 4 : rounds > 2 ? 2 : 1;
}

/* What a round's ratio adds to a mean of `count`. Halves round up in odd rounds, else down. */
static int term_of_mean(int ratio, int count, uint32_t round) {
    int raised = add(ratio, count == 1 ? 0 : count / 2 - 1 + (int)(round % 2));
    return (raised - INT8_MIN) / count + INT8_MIN / count;
}

static int final_ratio(int mean, int8_t prior) {
    return qs_ratio_is_certain(prior) ? prior : clamped(mean, -QS_MOST_RATIO, QS_MOST_RATIO);
}

/* The nodes */

enum { MOST_DEGREE = 256 };

/* A binary tree has its root at 1, and the leaves at `degree` onwards. */
static int size_under(const int *heard, size_t degree, size_t node) {
    int sizes[2 * MOST_DEGREE] = {0};
    for (size_t leaf = 0; leaf < degree; leaf++)
        sizes[degree + leaf] = abs(heard[leaf]);
    for (size_t at = degree - 1; at >= node; at--)
        sizes[at] = combine(sizes[2 * at], sizes[2 * at + 1]);
    return sizes[node];
}

/* Combines the subtrees beside the path from the root to a leaf, in that order. */
static int size_without(const int *heard, size_t degree, size_t leaf) {
    int size = QS_NEVER;
    for (unsigned height = qs_highest_bit(degree + leaf); height-- > 0;) {
        size_t node = (degree + leaf) >> height;
        int beside = size_under(heard, degree, node ^ 1);
        size = node < 4 ? beside : combine(size, beside);
    }
    return size;
}

/* Lists a detector's faults, with QS_NONE for a measurement fault that its layer lacks. */
static uint32_t faults_of(const plain_beliefs *type, uint32_t detector, uint32_t *faults) {
    uint32_t layers = type->layers.count, layer = detector % layers;
    qs_link room[QS_SIDES];
    const qs_link *links = NULL;
    uint32_t degree = qs_model_links(type->whole, detector / layers, room, &links);
    for (uint32_t i = 0; i < degree; i++)
        faults[i] = links[i].fault * layers + layer;
    if (qs_has_measurement_faults(type->layers)) {
        uint32_t later = type->whole->faults * layers + detector;
        faults[degree++] = layer + 1 < layers || type->layers.open_top ? later : QS_NONE;
        faults[degree++] = layer > 0 ? later - 1 : QS_NONE;
    }
    return degree;
}

/* There is a message for each entry of the matrix. */
static void update_detector(const plain_beliefs *type, uint32_t detector, int *messages) {
    uint32_t faults[MOST_DEGREE], entries[MOST_DEGREE], degree = faults_of(type, detector, faults);
    int heard[MOST_DEGREE] = {0};
    bool odd = qs_bit(type->lit, detector);
    for (uint32_t i = 0; i < degree; i++) {
        entries[i] =
            faults[i] == QS_NONE ? QS_NONE : qs_sparse_find(type->faults, faults[i], detector);
        heard[i] = entries[i] == QS_NONE ? QS_NEVER : messages[entries[i]];
        odd ^= heard[i] < 0;
    }
    for (uint32_t i = 0; i < degree; i++) {
        int size = scaled(size_without(heard, degree, i));
        if (entries[i] != QS_NONE)
            messages[entries[i]] = odd != (heard[i] < 0) ? -size : size;
    }
}

static int sum_of(int first, const int *terms, uint32_t count) {
    for (uint32_t i = 0; i < count; i++)
        first = add(first, terms[i]);
    return first;
}

/* Sums are clamped, so their order matters. Returns the fault's ratio. */
static int update_fault(int prior, int *messages, uint32_t degree) {
    int ratio = sum_of(prior, messages, degree);
    for (int after = 0; degree-- > 0;) {
        int heard = messages[degree];
        messages[degree] = add(sum_of(prior, messages, degree), after);
        after = add(after, heard);
    }
    return ratio;
}

/* `evidence` has an entry for each qubit, or is NULL. */
static void run_pass(const plain_beliefs *type, int *messages, int *evidence, uint32_t round,
                     uint32_t rounds) {
    uint32_t count = rounds_in_mean(rounds);
    for (uint32_t fault = 0; fault < type->faults->rows; fault++) {
        int *own = messages + type->faults->start[fault], prior = (int)type->priors[fault];
        uint32_t degree = qs_sparse_weight(type->faults, fault);
        if (evidence && fault < type->whole->faults * type->layers.count) {
            prior = joint_prior(prior, evidence[fault]);
            evidence[fault] = sum_of(0, own, degree);
        }
        int term = term_of_mean(update_fault(prior, own, degree), (int)count, round);
        int mean = round + count > rounds + 1 ? add(type->ratios[fault], term) : term;
        type->ratios[fault] =
            (int8_t)(round == rounds ? final_ratio(mean, type->priors[fault]) : mean);
    }
    for (uint32_t detector = 0; detector < type->faults->columns && round < rounds; detector++)
        update_detector(type, detector, messages);
}

void run_sum_product_plainly(const plain_beliefs *types, unsigned count, uint32_t rounds) {
    QS_SCRATCH(arena);
    int *messages[QS_PAULIS];
    int *evidence = count > 1 ? QS_NEW(&arena, int, types[0].faults->rows) : NULL;
    for (unsigned i = 0; i < count; i++)
        messages[i] = QS_NEW(&arena, int, qs_sparse_entries(types[i].faults));
    for (uint32_t round = 0; round <= rounds; round++)
        for (unsigned i = 0; i < count; i++)
            run_pass(&types[i], messages[i], evidence, round, rounds);
}

/* The serial order. `rows` has one number for each row of the model. */

static void take_turn(const qs_serial_model *model, uint32_t detector, bool odd, int *rows) {
    const qs_serial_link *links = model->links + model->link_start[detector];
    uint32_t degree = model->link_start[detector + 1] - model->link_start[detector];
    int heard[MOST_DEGREE] = {0};
    for (uint32_t i = 0; i < degree; i++) {
        for (uint32_t row = links[i].first_row; row < links[i].end_row; row++)
            heard[i] = row == links[i].own_row ? heard[i] : add(heard[i], rows[row]);
        odd ^= heard[i] < 0;
    }
    for (uint32_t i = 0; i < degree; i++) {
        int size = scaled(size_without(heard, degree, i));
        rows[links[i].own_row] = odd != (heard[i] < 0) ? -size : size;
    }
}

static int bend(int difference) {
    return clamped(5 - abs(difference) / 4, 0, 5);
}

static int with_messages(const qs_serial_model *model, const int *rows, uint32_t fault, int prior) {
    uint32_t first = model->first_row[fault] + 1;
    return sum_of(prior, rows + first, model->first_row[fault + 1] - first);
}

static int informed_prior(const qs_serial_model *model, const int *rows, uint32_t fault) {
    int surprise = model->surprise_alone[fault];
    for (uint32_t other = 0; other < model->faults; other++) {
        for (uint32_t i = model->partner_start[other]; i < model->partner_start[other + 1]; i++) {
            if (model->partners[i].fault != fault)
                continue;
            int ratio = with_messages(model, rows, other, model->priors[other]);
            int told = clamped(ratio, 0, INT8_MAX) + bend(ratio) + model->partners[i].surprise;
            if (ratio <= QS_SILENT_RATIO)
                surprise = clamped(clamped(told, 0, surprise) - bend(told - surprise), 0, INT8_MAX);
        }
    }
    return clamped(surprise - bend(surprise), 0, INT8_MAX);
}

void run_serially_plainly(const qs_serial_run *run, uint32_t lane, int8_t *ratios) {
    QS_SCRATCH(arena);
    const qs_serial_model *model = run->model;
    int *rows = QS_NEW(&arena, int, model->first_row[model->faults]);
    uint32_t count = run->rounds >= 8 ? 4 : run->rounds >= 4 ? 2 : 1;
    for (uint32_t round = 0; round <= run->rounds; round++) {
        for (uint32_t turn = 0; turn < model->detectors && round > 0; turn++)
            take_turn(model, run->order[turn],
                      run->lit[run->order[turn] * QS_SERIAL_LANES + lane] < 0, rows);
        for (uint32_t fault = 0; fault < model->faults; fault++) {
            int noise = (int)run->noise[run->noise_row[fault] * QS_SERIAL_LANES + lane];
            int *prior = &rows[model->first_row[fault]];
            *prior = round == 0 ? add(model->priors[fault], noise) : *prior;
            int term = term_of_mean(with_messages(model, rows, fault, *prior), (int)count, round);
            int mean = round + count > run->rounds + 1 ? add(ratios[fault], term) : term;
            ratios[fault] = (int8_t)(round == run->rounds ? final_ratio(mean, 0) : mean);
            if (model->partners && round > 0 && round % 2 == 0 &&
                model->partner_start[fault] < model->partner_start[fault + 1])
                *prior = add(informed_prior(model, rows, fault), noise);
        }
    }
}
