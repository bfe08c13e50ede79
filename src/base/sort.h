#ifndef QS_BASE_SORT_H
#define QS_BASE_SORT_H

#include <stddef.h>
#include <stdint.h>

/* Sorts words into ascending order, several times as fast as qsort. `spare` has room for as many.
 */
void qs_sort_words(uint64_t *words, uint64_t *spare, size_t count);

#endif
