#include "tests/support/search.h"

#include "code/flat.h"

walker walker_new(qs_arena *arena, const qs_sector *sector, const uint32_t *qubits,
                  uint32_t count) {
    qs_entries entries = {.arena = arena};
    qs_index *checks = QS_NEW(arena, qs_index, qs_flat_max_checks(sector));
    uint32_t all = (uint32_t)sector->code->qubits;
    for (uint32_t i = 0; i < (qubits ? count : all); i++) {
        uint32_t qubit = qubits ? qubits[i] : i;
        for (uint32_t n = qs_flat_checks(sector, qubit, checks); n-- > 0;)
            qs_entries_add(&entries, qubit, (uint32_t)checks[n]);
    }
    walker w;
    assert_ok(qs_sparse_from_entries(arena, &entries, all, (uint32_t)sector->checks, &w.checks_of,
                                     &test_error));
    assert_ok(qs_sparse_transpose(arena, &w.checks_of, &w.qubits_of, &test_error));
    return w;
}

static uint32_t any_of(const qs_sparse *lists, uint32_t row, qs_random *random) {
    return lists->column[lists->start[row] + qs_random_below(random, qs_sparse_weight(lists, row))];
}

/* Whether the path, before its last qubit, has met a check of this one. */
static bool doubles_back(const walker *w, const uint32_t *path, uint32_t length, uint32_t qubit) {
    for (uint32_t i = 0; i + 1 < length; i++)
        QS_EACH_IN_ROW (entry, &w->checks_of, qubit)
            if (qs_sparse_find(&w->checks_of, path[i], w->checks_of.column[entry]) != QS_NONE)
                return true;
    return qubit == path[length - 1];
}

uint32_t walk(const walker *w, qs_random *random, uint32_t start, uint32_t length, uint32_t *path) {
    uint32_t count = 1;
    path[0] = start;
    for (unsigned misses = 0; count < length && misses < 12; misses++) {
        uint32_t next =
            any_of(&w->qubits_of, any_of(&w->checks_of, path[count - 1], random), random);
        if (!doubles_back(w, path, count, next)) {
            path[count++] = next;
            misses = 0;
        }
    }
    return count;
}
