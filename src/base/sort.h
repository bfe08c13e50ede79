#ifndef QS_BASE_SORT_H
#define QS_BASE_SORT_H

#include <stddef.h>
#include <stdint.h>

/* Sorts words in ascending order, several times as fast as qsort. `spare` is work space for as many
 * words. */
void qs_sort_words(uint64_t *words, uint64_t *spare, size_t count);

/* Ascending. It needs no spare room, but is quick only for a few words. */
void qs_sort_by_insertion(uint64_t *words, size_t count);

#endif
