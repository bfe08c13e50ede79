#include "options/flag.h"

#include "base/choice.h"

#include <ctype.h>
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>

bool qs_text_to_real(const char *text, double *value) {
    char *end = NULL;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    *value = plain ? strtod_l(text, &end, plain) : strtod(text, &end);
    if (plain)
        freelocale(plain);
    return end != text && !*end;
}

bool qs_text_to_whole(const char *text, uint64_t *value) {
    char *end = NULL;
    errno = 0;
    *value = strtoull(text, &end, 10);
    if (isdigit((unsigned char)*text) && !*end)
        return errno == 0;
    double real = 0;
    bool fits = qs_text_to_real(text, &real) && real >= 0 && real <= 0x1p53;
    *value = fits ? (uint64_t)real : 0;
    return fits && (double)*value == real;
}

qs_digits qs_digits_of(double value, int digits) {
    qs_digits written;
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0), before = uselocale(plain);
    snprintf(written.text, sizeof written.text, "%.*g", digits, value);
    uselocale(before);
    if (plain)
        freelocale(plain);
    return written;
}

qseam_status qs_flag_validate(const qs_flag *flag, const char *text, qseam_error *error) {
    unsigned choice = 0;
    uint64_t whole = 0;
    double value = 0;
    if (flag->kind == QS_CHOICE)
        return qs_choose(flag->name, flag->choices, text, &choice, error);
    if (flag->kind != QS_WHOLE && flag->kind != QS_REAL)
        return *text ? QSEAM_OK : QS_BAD_INPUT(error, "%s is empty", flag->name);
    if (qs_text_to_real(text, &value) &&
        (flag->kind == QS_REAL || qs_text_to_whole(text, &whole)) && value >= flag->least &&
        value <= flag->most)
        return QSEAM_OK;
    return QS_BAD_INPUT(error, "%s is '%s'; expected a %snumber from %.15g to %.15g", flag->name,
                        text, flag->kind == QS_WHOLE ? "whole " : "", flag->least, flag->most);
}
