/* A program that links the library may have chosen a locale with a decimal comma. Numbers in files
 * need a point. */
#ifndef QS_BASE_PLAIN_LOCALE_H
#define QS_BASE_PLAIN_LOCALE_H

#include <locale.h>

/* Returns the thread's locale before. The C library keeps the C locale ready, so making it cannot
 * fail for lack of memory. */
static inline locale_t qs_enter_plain_locale(void) {
    return uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
}

static inline void qs_leave_plain_locale(const locale_t *before) {
    freelocale(uselocale(*before));
}

/* This thread reads and prints numbers as the C locale does, until the scope ends. */
#define QS_PLAIN_LOCALE(name)                                                                      \
    __attribute__((cleanup(qs_leave_plain_locale), unused)) locale_t name = qs_enter_plain_locale()

#endif
