/* Fast printing to a stream that one thread owns. Failures show in ferror. */
#ifndef QS_BASE_PRINT_H
#define QS_BASE_PRINT_H

#include <stdint.h>
#include <stdio.h>

static inline void qs_print_text(FILE *stream, const char *text) {
    while (*text)
        putc_unlocked(*text++, stream);
}

static inline void qs_print_number(FILE *stream, const char *prefix, uint64_t number) {
    char digits[24] = "", *first = digits + sizeof digits - 1;
    do
        *--first = (char)('0' + number % 10);
    while ((number /= 10) > 0);
    qs_print_text(stream, prefix);
    qs_print_text(stream, first);
}

#endif
