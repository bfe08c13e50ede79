/* Faults are visited from the lightest up. One that is not a sum of earlier ones must be pure, so
 * its detectors are on one side, and are joined into a class. Often two classes end up with nearly
 * all the detectors. But a detector that some fault lights alone, as at a boundary, may stay in a
 * class by itself. So each class then takes the side that leaves the fewest pure faults. */
#include "model/sides.h"

#include "base/map.h"
#include "base/sort.h"

#include <string.h>

/* If no class has this many detectors, nearly all lie at boundaries, and no sides are sought. */
enum { LEAST_CLASS = 16 };

/* A fault that lights more classes than this is not tried as a sum. */
enum { MOST_CLASSES = 16 };

/* A class with one detector in this many is about a whole side. One stray fault between two such
 * classes, such as crosstalk, must not make them one. */
enum { LARGE_CLASS_ONE_IN = 5 };

/* The sides are dropped if more than one fault in this many lights both and is no sum. */
enum { STRAY_ONE_IN = 16 };

/* Sides are chosen to minimise the sum of these over the faults. An unexplained fault lights both
 * sides, but is not the sum of two faults that each light one. */
enum { MIXED_COST = 0, PURE_COST = 1, UNEXPLAINED_COST = 4 };

typedef struct search {
    qs_arena *arena;
    const qs_sparse *detectors;
    uint32_t *parent;     /* of each detector, in a union-find of the classes */
    uint32_t *size;       /* of each class, by its root, less one */
    bool *side;           /* likewise */
    uint32_t *next_alike; /* of each fault: another with the same detectors, or QS_NONE */
    qs_map fault_by_hash; /* the latest fault whose set of detectors has each hash */
} search;

/* A set's hash is the XOR of its members'. */
static uint64_t hash_of(uint32_t detector) {
    return qs_scramble(qs_scramble(detector + UINT64_C(1)) >> 7);
}

static uint32_t class_of(const search *s, uint32_t detector) {
    while (s->parent[detector] != detector)
        detector = s->parent[detector] = s->parent[s->parent[detector]];
    return detector;
}

static uint32_t fault_with(search *s, uint64_t hash) {
    const uint32_t *fault = qs_map_at(s->arena, &s->fault_by_hash, hash);
    return fault ? *fault : QS_NONE;
}

/* Whether the fault lights several classes, and for each of them some earlier fault lights exactly
 * the same detectors of that class, and no others. */
static bool is_sum_by_classes(search *s, uint32_t fault) {
    uint32_t roots[MOST_CLASSES], count = 0;
    uint64_t hashes[MOST_CLASSES] = {0};
    QS_EACH_IN_ROW (entry, s->detectors, fault) {
        uint32_t detector = s->detectors->column[entry], root = class_of(s, detector), at = 0;
        while (at < count && roots[at] != root)
            at++;
        if (at == MOST_CLASSES)
            return false;
        count += at == count;
        roots[at] = root;
        hashes[at] ^= hash_of(detector);
    }
    bool is_sum = count > 1;
    for (uint32_t i = 0; i < count && is_sum; i++)
        is_sum = fault_with(s, hashes[i]) != QS_NONE;
    return is_sum;
}

static void join_classes(search *s, uint32_t first, uint32_t second) {
    uint32_t a = class_of(s, first), b = class_of(s, second);
    if (a == b || qs_min(s->size[a], s->size[b]) > s->detectors->columns / LARGE_CLASS_ONE_IN)
        return;
    s->parent[b] = a;
    s->size[a] += s->size[b] + 1;
}

/* `keys` is work space for two words a fault. */
static void find_classes(search *s, uint64_t *keys) {
    const qs_sparse *detectors = s->detectors;
    for (uint32_t fault = 0; fault < detectors->rows; fault++)
        keys[fault] = (uint64_t)qs_sparse_weight(detectors, fault) << 32 | fault;
    qs_sort_words(keys, keys + detectors->rows, detectors->rows);
    for (uint32_t i = 0; i < detectors->rows; i++) {
        uint32_t fault = (uint32_t)keys[i];
        bool is_sum = is_sum_by_classes(s, fault);
        uint64_t hash = 0;
        QS_EACH_IN_ROW (entry, detectors, fault) {
            hash ^= hash_of(detectors->column[entry]);
            if (!is_sum)
                join_classes(s, detectors->column[detectors->start[fault]],
                             detectors->column[entry]);
        }
        uint32_t *known = qs_map_at(s->arena, &s->fault_by_hash, hash);
        if (known) {
            s->next_alike[fault] = *known;
            *known = fault;
        }
    }
}

static uint32_t find_summands(search *s, uint32_t fault, qs_summands *summands) {
    uint64_t hashes[2] = {0};
    QS_EACH_IN_ROW (entry, s->detectors, fault)
        hashes[s->side[class_of(s, s->detectors->column[entry])]] ^=
            hash_of(s->detectors->column[entry]);
    *summands = (qs_summands){{QS_NONE, QS_NONE}};
    if (!hashes[0] || !hashes[1])
        return PURE_COST;
    *summands = (qs_summands){{fault_with(s, hashes[0]), fault_with(s, hashes[1])}};
    return summands->of[0] == QS_NONE || summands->of[1] == QS_NONE ? UNEXPLAINED_COST : MIXED_COST;
}

/* `members` are the detectors of one class, in their low halves. */
static uint64_t cost_of_class(search *s, const qs_sparse *faults_of, const uint64_t *members,
                              size_t count) {
    uint64_t cost = 0;
    for (size_t i = 0; i < count; i++)
        QS_EACH_IN_ROW (entry, faults_of, (uint32_t)members[i])
            cost += find_summands(s, faults_of->column[entry], &(qs_summands){{0}});
    return cost;
}

/* The largest class starts on one side, and all others on the other. Returns its size. `keys` is
 * work space for two words a detector. */
static size_t choose_sides(search *s, const qs_sparse *faults_of, uint64_t *keys) {
    size_t count = faults_of->rows, largest = 0, largest_size = 0;
    for (uint32_t detector = 0; detector < count; detector++)
        keys[detector] = (uint64_t)class_of(s, detector) << 32 | detector;
    qs_sort_words(keys, keys + count, count);
    uint64_t *size = memset(keys + count, 0, count * sizeof *keys);
    for (size_t i = 0; i < count; i++) {
        if (++size[keys[i] >> 32] > largest_size)
            largest_size = size[largest = keys[i] >> 32];
    }
    if (largest_size < LEAST_CLASS)
        return largest_size;
    s->side[largest] = true;
    for (size_t first = 0, root = 0; first < count; first += size[root]) {
        if ((root = keys[first] >> 32) == largest)
            continue;
        uint64_t before = cost_of_class(s, faults_of, keys + first, size[root]);
        s->side[root] = true;
        s->side[root] = cost_of_class(s, faults_of, keys + first, size[root]) < before;
    }
    return largest_size;
}

/* Whether one row is the XOR of two others. Rows ascend. */
static bool rows_add_up(const qs_sparse *matrix, uint32_t row, qs_summands summands) {
    const uint32_t rows[] = {row, summands.of[0], summands.of[1]};
    uint32_t at[] = {matrix->start[rows[0]], matrix->start[rows[1]], matrix->start[rows[2]]};
    for (;;) {
        uint32_t next[QS_COUNT(rows)], least = QS_NONE, count = 0;
        for (unsigned i = 0; i < QS_COUNT(rows); i++) {
            next[i] = at[i] < matrix->start[rows[i] + 1] ? matrix->column[at[i]] : QS_NONE;
            least = (uint32_t)qs_min(least, next[i]);
        }
        if (least == QS_NONE)
            return true;
        for (unsigned i = 0; i < QS_COUNT(rows); i++) {
            count += next[i] == least;
            at[i] += next[i] == least;
        }
        if (count != 2)
            return false;
    }
}

static bool can_be_half(const qs_stored_model *model, uint32_t fault) {
    return model->probability[fault] > 0 && model->probability[fault] <= 0.5;
}

/* Of the faults with the same detectors as `alike`, two that add up to the fault's observables. */
static qs_summands exact_summands(const search *s, const qs_stored_model *model, uint32_t fault,
                                  qs_summands alike) {
    enum { MOST_PAIRS = 256 };
    unsigned tried = 0;
    for (uint32_t a = alike.of[0]; a != QS_NONE && tried < MOST_PAIRS; a = s->next_alike[a]) {
        for (uint32_t b = alike.of[1]; b != QS_NONE && tried++ < MOST_PAIRS; b = s->next_alike[b]) {
            qs_summands pair = {{a, b}};
            if (can_be_half(model, a) && can_be_half(model, b) &&
                rows_add_up(&model->detectors, fault, pair) &&
                rows_add_up(&model->observables, fault, pair))
                return pair;
        }
    }
    return (qs_summands){{QS_NONE, QS_NONE}};
}

qseam_status qs_find_sides(qs_arena *arena, const qs_stored_model *model, qs_summands **summands,
                           qseam_error *error) {
    QS_SCRATCH(scratch);
    const qs_sparse *detectors = &model->detectors;
    search s = {.arena = &scratch,
                .detectors = detectors,
                .parent = QS_NEW(&scratch, uint32_t, detectors->columns),
                .size = QS_NEW(&scratch, uint32_t, detectors->columns),
                .side = QS_NEW(&scratch, bool, detectors->columns),
                .next_alike = QS_NEW(&scratch, uint32_t, detectors->rows)};
    uint64_t *keys = QS_NEW(&scratch, uint64_t, 2 * qs_max(detectors->rows, detectors->columns));
    qs_summands *found = QS_NEW(arena, qs_summands, detectors->rows);
    qs_sparse faults_of;
    QS_TRY(qs_arena_status(arena, error));
    QS_TRY(qs_sparse_transpose(&scratch, detectors, &faults_of, error));
    for (uint32_t detector = 0; detector < detectors->columns; detector++)
        s.parent[detector] = detector;
    find_classes(&s, keys);
    QS_TRY(qs_arena_status(&scratch, error));
    bool holds = choose_sides(&s, &faults_of, keys) >= LEAST_CLASS;
    for (uint32_t fault = 0, strays = 0; fault < detectors->rows && holds; fault++) {
        qs_summands alike;
        bool lights_both = find_summands(&s, fault, &alike) != PURE_COST;
        if (model->probability[fault] > 0.5)
            alike.of[0] = QS_NONE;
        found[fault] = exact_summands(&s, model, fault, alike);
        strays += lights_both && found[fault].of[0] == QS_NONE;
        holds = strays <= detectors->rows / STRAY_ONE_IN;
    }
    *summands = holds ? found : NULL;
    return qs_arena_status(&scratch, error);
}
