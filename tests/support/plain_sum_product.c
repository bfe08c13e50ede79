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
