/* Searches for errors that are hard for their weight. */
#ifndef QS_TESTS_SUPPORT_SEARCH_H
#define QS_TESTS_SUPPORT_SEARCH_H

#include "tests/support/harness.h"

/* The flat check matrix both ways. */
typedef struct walker {
    qs_sparse checks_of, qubits_of;
} walker;

/* Walks keep to the listed qubits, or may use all if the list is NULL. */
walker walker_new(qs_arena *arena, const qs_sector *sector, const uint32_t *qubits, uint32_t count);

/* Fills `path` with a string of qubits from `start`, each sharing a check with the one before. It
 * never touches itself. Returns the length, which is less at a dead end. */
uint32_t walk(const walker *w, qs_random *random, uint32_t start, uint32_t length, uint32_t *path);

#endif
